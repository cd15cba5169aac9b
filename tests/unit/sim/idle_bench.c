/* The modelled idle current of an nRF52811 tag on a 2 s cycle with its panel switched off, polled for its
 * status as the gateway does. Each figure is the whole charge over a long stretch, divided by its length. */
#include <math.h>
#include <stdio.h>

#include "sim/app/emulated.h"
#include "tests/unit/radio/test_store.h"

#define TAGS 16
#define RETURNS 10

struct variant {
    const char *name;
    struct sim_node_spec spec;
    double target_ua;
    const char *elf;
};

static const struct variant crystal = {"crystal, DC/DC", {0}, 4.4, "solum-m3+crystal+dcdc/tag-solum-m3.elf"};
static const struct variant rc = {"RC clock, LDO", {.rc_clock = true, .ldo = true}, 8, "tag-solum-m3.elf"};

static void print_figure(const char *name, const char *case_name, double value, const char *unit,
                         double target)
{
    printf("%-15s %-28s %6.2f %-3s", name, case_name, value, unit);
    if (target > 0)
        printf("  target %4.1f: %-6s", target, value <= target ? "met" : "MISSED");
    else
        printf("%21s", "");
}

static void measure(struct fake_gateway *gateway, uint64_t span, const char *name, const char *case_name,
                    double target_ua)
{
    const struct sim_nodes *tags = &gateway->store->tags;
    double seconds = (double)(span * tags->count) / SIM_SECOND, total = 0, loads[SIM_LOAD_COUNT] = {0};
    for (int sign = -1; sign <= 1; sign += 2) {
        for (size_t i = 0; i < tags->count; i++) {
            total += sign * sim_node_charge(tags->items[i]) / seconds;
            for (enum sim_load load = 0; load < SIM_LOAD_COUNT; load++)
                loads[load] += sign * sim_energy_load_charge(&tags->items[i]->device.energy, load) / seconds;
        }
        if (sign < 0)
            fake_gateway_run(gateway, span);
    }
    print_figure(name, case_name, total, "uA", target_ua);
    printf("  (sleep %.2f", sim_energy_sleep_charge(&tags->items[0]->device.energy, SIM_SECOND));
    for (enum sim_load load = SIM_LOAD_CPU; load <= SIM_LOAD_TRANSMIT; load++)
        printf(", %s %.2f", sim_load_name(load), fabs(loads[load]));
    puts(")");
}

static void settle(struct fake_gateway *gateway)
{
    assert_true(fake_gateway_await_joins(gateway, 10 * SIM_MINUTE) != SIM_NEVER);
    fake_gateway_run(gateway, SIM_MINUTE);
}

static void set_outage(struct fake_gateway *gateway, bool out)
{
    sim_nodes_switch(&gateway->store->access_points, !out);
    if (!out)
        fake_gateway_restart(gateway);
}

static void measure_return(struct fake_gateway *gateway, const char *name, const char *case_name, double loss)
{
    uint64_t worst = 0;
    sim_medium_set_interference(gateway->store->medium, (struct sim_interference){.loss = loss});
    for (uint64_t round = 0; round < RETURNS; round++) {
        set_outage(gateway, true);
        fake_gateway_run(gateway, 20 * SIM_MINUTE + round * 17 * SIM_SECOND);
        set_outage(gateway, false);
        uint64_t took = fake_gateway_await_joins(gateway, SIM_HOUR);
        worst = took > worst ? took : worst;
    }
    print_figure(name, case_name, (double)worst / SIM_MINUTE, "min", 5);
    printf("  (%d tags, %d outages)\n", TAGS, RETURNS);
}

static void measure_variant(const struct variant *variant)
{
    struct fake_gateway *gateway = test_store_new(1, 1, TAGS, variant->spec);
    settle(gateway);
    measure(gateway, 4 * SIM_HOUR, variant->name, "idle", variant->target_ua);
    sim_medium_set_interference(gateway->store->medium, (struct sim_interference){.loss = 0.05});
    measure(gateway, 4 * SIM_HOUR, variant->name, "idle, 5% loss", 0);
    gateway->links[0].cut = true;
    measure(gateway, 4 * SIM_HOUR, variant->name, "no gateway, 5% loss", 0);
    gateway->links[0].cut = false;
    set_outage(gateway, true);
    measure(gateway, SIM_HOUR, variant->name, "no access point, first hour", 15);
    measure(gateway, 23 * SIM_HOUR, variant->name, "no access point, after that", 15);
    measure_return(gateway, variant->name, "slowest return", 0);
    measure_return(gateway, variant->name, "slowest return, 5% loss", 0.05);
    test_store_close(gateway);
}

/* The same from the firmware image, whose time awake is counted and not assumed. */
static void measure_image(const struct variant *variant)
{
    const char *build = getenv("INKRAIL_BUILD");
    char path[4096];
    snprintf(path, sizeof path, "%s/firmware/%s", build ? build : "build", variant->elf);
    struct sim_store *store = sim_store_new((struct sim_store_options){.seed = 1});
    sim_store_add_access_point(store, NULL);
    struct error error;
    if (!emulated_tag_add(store, &(struct tag_group){.panel = panel_by_id(SMALL_PANEL), .elf = path}, &error))
        fail_msg("%s", error.message);
    struct fake_gateway *gateway = fake_gateway_new(store);
    settle(gateway);
    measure(gateway, SIM_HOUR, variant->name, "idle, emulated image", variant->target_ua);
    test_store_close(gateway);
}

int main(void)
{
    measure_variant(&crystal);
    measure_image(&crystal);
    measure_variant(&rc);
    measure_image(&rc);
    return 0;
}
