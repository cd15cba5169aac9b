/* RNG, the random number generator. Its bytes come from the device's seeded generator, at typical speeds. */
#include "sim/chip/internal.h"
#include "sim/world/random.h"

enum {
    TASKS_START = 0x000,
    TASKS_STOP = 0x004,
    EVENTS_VALRDY = 0x100,
    CONFIG = 0x504,
    VALUE = 0x508,
};

#define START_UP (128 * MICROSECOND)
#define RAW_BYTE (30 * MICROSECOND)
#define CORRECTED_BYTE (120 * MICROSECOND) /* With bias correction, bit 0 of CONFIG. */

static const struct register_model registers[] = {
    {NAMED(TASKS_START)}, {NAMED(TASKS_STOP)}, {NAMED(EVENTS_VALRDY)}, {NAMED(CONFIG)}, {NAMED(VALUE)},
};

static uint64_t byte_time(const struct chip *chip)
{
    return VALUE(chip, PERIPHERAL_RNG, CONFIG) & 1 ? CORRECTED_BYTE : RAW_BYTE;
}

static void byte_is_ready(struct chip *chip)
{
    VALUE(chip, PERIPHERAL_RNG, VALUE) = (uint8_t)sim_random(&chip->device->random);
    bus_raise(chip, PERIPHERAL_RNG, EVENTS_VALRDY);
    chip_start_operation(chip, ALARM_RNG, byte_time(chip), byte_is_ready);
}

static void task(struct chip *chip, uint32_t offset)
{
    if (offset == TASKS_START)
        chip_start_operation(chip, ALARM_RNG, START_UP + byte_time(chip), byte_is_ready);
    else
        chip_clear_alarm(chip, ALARM_RNG);
}

const struct peripheral_model rng_model = {"RNG", 0x4000D000, REGISTERS(registers), .has_events = true,
                                           .task = task};
