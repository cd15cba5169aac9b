#include "tests/unit/chip/idle.h"

#include "tests/unit/chip/emulated_store.h"

#define CYCLE_US (AIR_SLOT_US << AIR_DEFAULT_CYCLE_LOG2)
#define SEED 1

struct idle_figures idle_measure(bool emulated, bool rc_clock_and_ldo, unsigned minutes)
{
    const char *elf = rc_clock_and_ldo ? "tag-solum-m3.elf" : "solum-m3+crystal+dcdc/tag-solum-m3.elf";
    const struct sim_node_spec host = {.rc_clock = rc_clock_and_ldo, .ldo = rc_clock_and_ldo};
    struct fake_gateway *gateway =
        emulated ? emulated_store_of_one(SEED, NULL, elf, SMALL_PANEL) : test_store_of_one(SEED, host);
    const struct sim_node *tag = gateway->contacts->tag;

    struct sim_energy before = tag->device.energy;
    double charge_before = sim_node_charge(tag);
    uint64_t span = minutes * SIM_MINUTE;
    fake_gateway_run(gateway, span);

    struct idle_figures figures = {.microamperes =
                                       (sim_node_charge(tag) - charge_before) * SIM_SECOND / (double)span};
    for (enum sim_load load = 0; load < SIM_LOAD_COUNT; load++) {
        uint64_t spent = tag->device.energy.microseconds[load] - before.microseconds[load];
        figures.awake_us[load] = (double)spent * CYCLE_US / (double)span;
    }
    emulated_store_close(gateway);
    return figures;
}
