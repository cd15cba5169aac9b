/* What the simulator itself costs with a whole store in it: processor time against simulated time. */
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "tests/unit/radio/test_store.h"

#define TAGS 10000

struct mark {
    clock_t processor;
    uint64_t simulated;
};

/* The proportional set size. The resident size would count each shared page of erased flash once for every
 * tag. */
static long memory_megabytes(void)
{
    char line[128];
    long kilobytes = 0;
    FILE *file = fopen("/proc/self/smaps_rollup", "r");
    assert_non_null(file);
    while (fgets(line, sizeof line, file))
        if (strncmp(line, "Pss:", 4) == 0)
            kilobytes = strtol(line + 4, NULL, 10);
    fclose(file);
    return kilobytes / 1024;
}

static void print_since(struct mark *mark, const struct fake_gateway *gateway, const char *what)
{
    struct mark now = {clock(), gateway->store->clock.now};
    double seconds = (double)(now.simulated - mark->simulated) / SIM_SECOND;
    printf("%d tags, %-8s %6.1f s simulated, %5.1f%% of a core, %ld MB\n", TAGS, what, seconds,
           100.0 * (double)(now.processor - mark->processor) / CLOCKS_PER_SEC / seconds, memory_megabytes());
    *mark = now;
}

int main(void)
{
    struct fake_gateway *gateway = test_store_new(1, 1, TAGS, (struct sim_node_spec){0});
    struct mark mark = {clock(), 0};
    sim_medium_set_interference(gateway->store->medium, (struct sim_interference){.loss = 0.05});
    gateway->expected_joins = TAGS;
    assert_true(fake_gateway_await_joins(gateway, SIM_HOUR) != SIM_NEVER);
    print_since(&mark, gateway, "joining");
    fake_gateway_run(gateway, 2 * SIM_MINUTE);
    print_since(&mark, gateway, "idle");
    test_store_close(gateway);
    return 0;
}
