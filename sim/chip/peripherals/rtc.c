/* RTC0, without its prescaler and with one compare register. */
#include "sim/chip/internal.h"

enum {
    TASKS_START = 0x000,
    TASKS_STOP = 0x004,
    EVENTS_COMPARE = 0x140,
    COUNTER = 0x504,
    CC = 0x540,
};

#define COUNTER_TURN (UINT64_C(1) << 24) /* The counter has 24 bits. */
#define COMPARE_INTERRUPT (1u << 16)

static const struct register_model registers[] = {
    {NAMED(TASKS_START)}, {NAMED(TASKS_STOP)}, {NAMED(EVENTS_COMPARE)}, {NAMED(COUNTER)}, {NAMED(CC)},
};

static uint64_t ticks(const struct chip *chip)
{
    return chip->state.rtc.running ? clock_slow_cycles(chip) - chip->state.rtc.first_cycle : 0;
}

static void compare(struct chip *chip)
{
    if (chip->peripherals[PERIPHERAL_RTC].interrupts & COMPARE_INTERRUPT)
        bus_raise(chip, PERIPHERAL_RTC, EVENTS_COMPARE);
    chip->state.rtc.next_match += COUNTER_TURN;
    rtc_set_alarm(chip);
}

void rtc_set_alarm(struct chip *chip)
{
    if (!chip->state.rtc.running)
        return;
    uint64_t cycle = chip->state.rtc.first_cycle + chip->state.rtc.next_match;
    chip_set_alarm(chip, ALARM_RTC, clock_slow_cycle_time(chip, cycle), compare);
}

/* The chip may miss a compare value that is less than two ticks ahead, until the counter has wrapped. The
 * model always misses it, so that firmware cannot rely on luck. */
static void find_next_match(struct chip *chip)
{
    uint64_t earliest = ticks(chip) + 2;
    chip->state.rtc.next_match = earliest + (VALUE(chip, PERIPHERAL_RTC, CC) - earliest) % COUNTER_TURN;
    rtc_set_alarm(chip);
}

static void task(struct chip *chip, uint32_t offset)
{
    if (offset == TASKS_STOP) {
        chip_violation(chip, "register: stopping the RTC is not modelled");
    } else if (!chip->state.clock.slow_running) {
        chip_violation(chip, "clock: the RTC was started without the slow clock");
    } else if (!chip->state.rtc.running) {
        chip->state.rtc.running = true;
        chip->state.rtc.first_cycle = clock_slow_cycles(chip);
        find_next_match(chip);
    }
}

static void written(struct chip *chip, uint32_t offset, uint32_t value)
{
    (void)value;
    if (offset == CC)
        find_next_match(chip);
}

static void reading(struct chip *chip, uint32_t offset)
{
    if (offset == COUNTER)
        VALUE(chip, PERIPHERAL_RTC, COUNTER) = ticks(chip) % COUNTER_TURN;
}

const struct peripheral_model rtc_model = {
    "RTC0",       0x4000B000,         REGISTERS(registers), .has_events = true,
    .task = task, .written = written, .reading = reading,
};
