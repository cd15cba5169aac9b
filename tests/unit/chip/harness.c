#include "tests/unit/chip/harness.h"

#include <string.h>

#include "sim/world/memory.h"
#include "tests/unit/support/test.h"

struct harness *harness_new(void)
{
    struct harness *harness = sim_allocate(1, sizeof *harness);
    harness->medium = sim_medium_new(&harness->clock, 1);
    return harness;
}

void harness_free(struct harness *harness)
{
    for (struct harness_node *node = harness->nodes; node < harness->nodes + harness->node_count; node++) {
        node->processor.free(node->processor.context);
        if (node->device.panel)
            sim_panel_free(node->device.panel);
        flash_model_free(node->device.flash);
        sim_violations_clear(&node->device.violations);
    }
    sim_medium_free(harness->medium);
    sim_clock_release(&harness->clock);
    free(harness);
}

static void record_flash_violation(void *violations, const char *text)
{
    sim_violations_add(violations, "%s", text);
}

struct harness_node *harness_add(struct harness *harness, const struct sim_board *board, const char *panel)
{
    assert_true(harness->node_count < HARNESS_MAX_NODES);
    struct harness_node *node = &harness->nodes[harness->node_count++];
    struct sim_device *device = &node->device;
    *device = (struct sim_device){
        .clock = &harness->clock,
        .radio = {.medium = harness->medium, .rssi = -60},
        .panel = panel ? sim_panel_new(panel, &device->violations) : NULL,
        .flash = flash_model_new(0, board->flash_bytes),
        .to_gateway = &node->to_gateway,
        .from_gateway = &node->from_gateway,
        .id = 0x1122334455667700 + harness->node_count,
        .random = harness->node_count,
        .celsius = 20,
        .battery_millivolts = 3000,
    };
    assert_non_null(device->flash);
    flash_model_on_violation(device->flash, record_flash_violation, &device->violations);
    assert_true(sim_chip_new(&node->processor, device, board));
    return node;
}

void harness_run(struct harness *harness, uint64_t microseconds)
{
    sim_clock_run(&harness->clock, harness->clock.now + microseconds);
}

void harness_cycle_power(struct harness_node *node)
{
    node->processor.power_off(node->processor.context);
    flash_model_power_on(node->device.flash);
    node->processor.power_on(node->processor.context);
}

void harness_assert_no_violation(const struct harness_node *node)
{
    if (node->device.violations.total)
        fail_msg("%s", node->device.violations.messages[0]);
}

void harness_assert_violation(const struct harness_node *node, const char *text)
{
    const struct sim_violations *violations = &node->device.violations;
    if (violations->total != 1 || !strstr(violations->messages[0], text))
        fail_msg("expected \"%s\", but got %zu violations, first \"%s\"", text, violations->total,
                 violations->total ? violations->messages[0] : "");
}
