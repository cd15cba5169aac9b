/* WDT, the watchdog, with one reload register. Once started, it runs on through a software reset. Only its
 * own timeout or a power cut stops it. */
#include "sim/chip/internal.h"

enum {
    TASKS_START = 0x000,
    RUNSTATUS = 0x400,
    CRV = 0x504,
    CONFIG = 0x50C,
    RR = 0x600,
};

#define RELOAD 0x6E524635u /* The value that feeds it. */
#define CONFIG_RUNS_IN_SLEEP 1u

static const struct register_model registers[] = {
    {NAMED(TASKS_START)},
    {NAMED(RUNSTATUS)},
    {NAMED(CRV), .reset = UINT32_MAX},
    {NAMED(CONFIG), .reset = CONFIG_RUNS_IN_SLEEP},
    {NAMED(RR)},
};

/* CRV counts cycles of the 32,768 Hz clock. */
static uint64_t timeout(const struct chip *chip)
{
    return (VALUE(chip, PERIPHERAL_WDT, CRV) + UINT64_C(1)) * SECOND / 32768;
}

static void expire(struct chip *chip)
{
    sim_violations_add(&chip->device->violations, "watchdog: not fed for %.3g s",
                       (double)timeout(chip) / SECOND);
    chip_request_reset(chip);
    cpu_signal_event(chip);
}

static void reload(struct chip *chip)
{
    chip_set_alarm(chip, ALARM_WATCHDOG, chip->now + timeout(chip), expire);
}

static void task(struct chip *chip, uint32_t offset)
{
    (void)offset;
    if (VALUE(chip, PERIPHERAL_WDT, RUNSTATUS))
        return;
    if (!(VALUE(chip, PERIPHERAL_WDT, CONFIG) & CONFIG_RUNS_IN_SLEEP))
        chip_violation(chip, "register: a watchdog that pauses in sleep is not modelled");
    clock_check_slow_start(chip);
    VALUE(chip, PERIPHERAL_WDT, RUNSTATUS) = 1;
    reload(chip);
}

static void written(struct chip *chip, uint32_t offset, uint32_t value)
{
    if (!chip_alarm_is_set(chip, ALARM_WATCHDOG))
        return;
    if (offset != RR)
        chip_violation(chip, "watchdog: it cannot be changed once it runs");
    else if (value == RELOAD)
        reload(chip);
}

const struct peripheral_model wdt_model = {
    "WDT", 0x40010000, REGISTERS(registers), .has_events = true, .task = task, .written = written,
};
