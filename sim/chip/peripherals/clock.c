/* CLOCK and POWER: the 32 MHz crystal, the slow (32,768 Hz) clock from a crystal or the RC oscillator, and
 * the DC/DC converter. */
#include <math.h>

#include "sim/chip/internal.h"

enum {
    TASKS_HFCLKSTART = 0x000,
    TASKS_HFCLKSTOP = 0x004,
    TASKS_LFCLKSTART = 0x008,
    TASKS_CAL = 0x010,
    EVENTS_HFCLKSTARTED = 0x100,
    EVENTS_LFCLKSTARTED = 0x104,
    EVENTS_DONE = 0x10C,
    EVENTS_CTTO = 0x110,
    LFCLKSRC = 0x518,
    CTIV = 0x538,
    DCDCEN = 0x578,
};

enum {
    SOURCE_RC,
    SOURCE_CRYSTAL,
};

#define CRYSTAL_START (360 * MICROSECOND)      /* Typical for the nRF52832. */
#define SLOW_CRYSTAL_START (250 * MILLISECOND) /* Assumed. */
#define RC_START (600 * MICROSECOND)           /* Assumed. */
#define CALIBRATION (17 * MILLISECOND)         /* Typical. */
#define UNCALIBRATED_PPM 20000                 /* The RC oscillator's 2% tolerance, taken at its worst. */
#define NOMINAL_HERTZ 32768

/* Erratum 132: the nRF52832's RC oscillator fails to start if it is started within this time after a
 * reset. */
#define ERRATUM_132_FROM (225 * MICROSECOND)
#define ERRATUM_132_UNTIL (330 * MICROSECOND)

static const struct register_model registers[] = {
    {NAMED(TASKS_HFCLKSTART)},
    {NAMED(TASKS_HFCLKSTOP)},
    {NAMED(TASKS_LFCLKSTART)},
    {NAMED(TASKS_CAL)},
    {NAMED(EVENTS_HFCLKSTARTED)},
    {NAMED(EVENTS_LFCLKSTARTED)},
    {NAMED(EVENTS_DONE)},
    {NAMED(EVENTS_CTTO)},
    {NAMED(LFCLKSRC)},
    {NAMED(CTIV)},
    /* Undocumented registers that the workarounds write: of errata 31, 192, and 108 or 217, in that order. */
    {.offset = 0x53C, .chips = ONLY(SIM_NRF52811) | ONLY(SIM_NRF52832)},
    {.offset = 0xC34, .chips = ONLY(SIM_NRF52832) | ONLY(SIM_NRF52840)},
    {.offset = 0xEE4, .chips = ONLY(SIM_NRF52811) | ONLY(SIM_NRF52832)},
};

static double cycles_now(const struct chip *chip)
{
    double elapsed = (double)(int64_t)(chip->now - chip->state.clock.since);
    return chip->state.clock.cycles + elapsed * chip->state.clock.hertz / SECOND;
}

uint64_t clock_slow_cycles(const struct chip *chip)
{
    return (uint64_t)fmax(cycles_now(chip), 0);
}

/* A nanosecond late, so that rounding cannot put it in the cycle before. */
uint64_t clock_slow_cycle_time(const struct chip *chip, uint64_t cycle)
{
    double wait = ((double)cycle - chip->state.clock.cycles) * SECOND / chip->state.clock.hertz;
    return chip->state.clock.since + (uint64_t)ceil(fmax(wait, 0)) + 1;
}

void clock_update_rate(struct chip *chip)
{
    if (!chip->state.clock.slow_running)
        return;
    /* The CPU runs ahead of the simulation's clock, and may have read a later count already. Change the
     * rate from there on, so that the count never goes back. */
    uint64_t now = chip->now;
    chip->now = now > chip->cpu.time ? now : chip->cpu.time;
    bool is_uncalibrated = chip->state.clock.slow_is_rc && !chip->state.clock.calibrated;
    double ppm = chip->device->drift_ppm + (is_uncalibrated ? UNCALIBRATED_PPM : 0);
    chip->state.clock.cycles = cycles_now(chip);
    chip->state.clock.since = chip->now;
    chip->state.clock.hertz = NOMINAL_HERTZ * (1 + ppm / 1e6);
    rtc_set_alarm(chip);
    chip->now = now;
}

void clock_update_load(struct chip *chip)
{
    chip_set_load(chip, SIM_LOAD_CRYSTAL, chip->state.clock.crystal_started && !radio_is_on(chip));
}

static void crystal_is_stable(struct chip *chip)
{
    chip->state.clock.crystal_stable = true;
    bus_raise(chip, PERIPHERAL_CLOCK, EVENTS_HFCLKSTARTED);
}

static void start_crystal(struct chip *chip)
{
    if (chip->state.clock.crystal_stable)
        crystal_is_stable(chip);
    else if (!chip->state.clock.crystal_started)
        chip_set_alarm(chip, ALARM_CRYSTAL, chip->now + CRYSTAL_START, crystal_is_stable);
    chip->state.clock.crystal_started = true;
    clock_update_load(chip);
}

static void stop_crystal(struct chip *chip)
{
    if (radio_is_on(chip) || chip_alarm_is_set(chip, ALARM_CALIBRATION))
        chip_violation(chip, "clock: the crystal was stopped under the radio or a calibration");
    chip->state.clock.crystal_started = chip->state.clock.crystal_stable = false;
    chip_clear_alarm(chip, ALARM_CRYSTAL);
    clock_update_load(chip);
}

static void slow_clock_runs(struct chip *chip)
{
    chip->state.clock.slow_running = true;
    clock_update_rate(chip);
    bus_raise(chip, PERIPHERAL_CLOCK, EVENTS_LFCLKSTARTED);
}

void clock_check_slow_start(struct chip *chip)
{
    uint64_t since_reset = chip->now - chip->reset_at;
    /* A running watchdog has kept the RC oscillator on, so the erratum does not apply. */
    if (chip->board.chip == SIM_NRF52832 && !chip_alarm_is_set(chip, ALARM_WATCHDOG) &&
        since_reset >= ERRATUM_132_FROM && since_reset <= ERRATUM_132_UNTIL)
        chip_violation(chip, "clock: the RC oscillator was started when erratum 132 makes that fail");
}

static void start_slow_clock(struct chip *chip)
{
    uint32_t source = VALUE(chip, PERIPHERAL_CLOCK, LFCLKSRC);
    if (source > SOURCE_CRYSTAL || (source == SOURCE_CRYSTAL && !chip->board.has_slow_crystal))
        chip_violation(chip, "clock: %s has no such source for the slow clock", chip->board.name);
    clock_check_slow_start(chip);
    chip->state.clock.slow_is_rc = chip->device->energy.rc_clock = source == SOURCE_RC;
    chip_set_alarm(chip, ALARM_SLOW_CLOCK, chip->now + (source == SOURCE_RC ? RC_START : SLOW_CRYSTAL_START),
                   slow_clock_runs);
}

static void calibration_is_done(struct chip *chip)
{
    chip->state.clock.calibrated = true;
    clock_update_rate(chip);
    bus_raise(chip, PERIPHERAL_CLOCK, EVENTS_DONE);
}

static void task(struct chip *chip, uint32_t offset)
{
    if (offset == TASKS_HFCLKSTART)
        start_crystal(chip);
    else if (offset == TASKS_HFCLKSTOP)
        stop_crystal(chip);
    else if (offset == TASKS_LFCLKSTART)
        start_slow_clock(chip);
    else if (chip->state.clock.crystal_stable && chip->state.clock.slow_running)
        chip_set_alarm(chip, ALARM_CALIBRATION, chip->now + CALIBRATION, calibration_is_done);
    else
        chip_violation(chip, "clock: a calibration without both clocks running");
}

static void written(struct chip *chip, uint32_t offset, uint32_t value)
{
    (void)value;
    if (offset == LFCLKSRC && chip->state.clock.slow_running)
        chip_violation(chip, "clock: the slow clock's source was changed while it ran");
}

const struct peripheral_model clock_model = {
    "CLOCK", 0x40000000, REGISTERS(registers), .has_events = true, .task = task, .written = written};

static const struct register_model power_registers[] = {{NAMED(DCDCEN)}};

static void power_written(struct chip *chip, uint32_t offset, uint32_t value)
{
    (void)offset;
    chip->device->energy.dcdc = value & 1;
    if (value & 1 && !chip->board.has_inductors)
        chip_violation(chip, "power: DC/DC was enabled, but %s has no inductors", chip->board.name);
}

static void reset_power(struct chip *chip)
{
    chip->device->energy.dcdc = false;
}

const struct peripheral_model power_model = {"POWER", 0x40000000, REGISTERS(power_registers),
                                             .reset = reset_power, .written = power_written};
