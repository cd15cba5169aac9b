/* TEMP, the chip's temperature sensor. */
#include <math.h>

#include "sim/chip/internal.h"

enum {
    TASKS_START = 0x000,
    TASKS_STOP = 0x004,
    EVENTS_DATARDY = 0x100,
    TEMP = 0x508,
    A0 = 0x520,
    B0 = 0x540,
    T0 = 0x560,
};

#define MEASUREMENT (36 * MICROSECOND) /* Typical. */

static const struct register_model registers[] = {
    {NAMED(TASKS_START)},    {NAMED(TASKS_STOP)},     {NAMED(EVENTS_DATARDY)}, {NAMED(TEMP)},
    {NAMED(A0), .words = 6}, {NAMED(B0), .words = 6}, {NAMED(T0), .words = 5},
};

static void measured(struct chip *chip)
{
    /* In quarters of a degree. */
    VALUE(chip, PERIPHERAL_TEMP, TEMP) = (uint32_t)lround(chip->device->celsius * 4);
    bus_raise(chip, PERIPHERAL_TEMP, EVENTS_DATARDY);
}

static void task(struct chip *chip, uint32_t offset)
{
    if (offset == TASKS_STOP)
        chip_clear_alarm(chip, ALARM_TEMP);
    else if (ficr_has_temp_coefficients(chip, &VALUE(chip, PERIPHERAL_TEMP, A0),
                                        &VALUE(chip, PERIPHERAL_TEMP, B0), &VALUE(chip, PERIPHERAL_TEMP, T0)))
        chip_start_operation(chip, ALARM_TEMP, MEASUREMENT, measured);
    else
        chip_violation(chip, "temperature: measured without the factory's coefficients (erratum 66)");
}

const struct peripheral_model temp_model = {"TEMP", 0x4000C000, REGISTERS(registers), .has_events = true,
                                            .task = task};
