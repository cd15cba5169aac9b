/* SAADC, the analogue-to-digital converter, for one sample of the supply voltage on its first channel. */
#include "sim/chip/internal.h"

enum {
    TASKS_START = 0x000,
    TASKS_SAMPLE = 0x004,
    TASKS_STOP = 0x008,
    EVENTS_STARTED = 0x100,
    EVENTS_END = 0x104,
    EVENTS_STOPPED = 0x114,
    ENABLE = 0x500,
    CH_PSELP = 0x510,
    CH_CONFIG = 0x518,
    RESOLUTION = 0x5F0,
    RESULT_PTR = 0x62C,
    RESULT_MAXCNT = 0x630,
};

#define INPUT_VDD 9
#define CONFIG_ACQUISITION_TIME 0x70000u
#define REFERENCE_MILLIVOLTS 600
#define ATTENUATION 6                 /* A gain of 1/6, so 3.6 V is full scale. */
#define CONVERSION (12 * MICROSECOND) /* 10 µs to acquire and 2 to convert. */

#define SAADC(offset) VALUE(chip, PERIPHERAL_SAADC, offset)

static const struct register_model registers[] = {
    {NAMED(TASKS_START)},
    {NAMED(TASKS_SAMPLE)},
    {NAMED(TASKS_STOP)},
    {NAMED(EVENTS_STARTED)},
    {NAMED(EVENTS_END)},
    {NAMED(EVENTS_STOPPED)},
    {NAMED(ENABLE)},
    {NAMED(CH_PSELP)},
    {NAMED(CH_CONFIG), .reset = 0x20000},
    {NAMED(RESOLUTION), .reset = 1},
    {NAMED(RESULT_PTR)},
    {NAMED(RESULT_MAXCNT)},
};

static void converted(struct chip *chip)
{
    uint8_t *result = bus_dma(chip, PERIPHERAL_SAADC, SAADC(RESULT_PTR), 2);
    if (!result)
        return;
    uint32_t steps = 256u << 2 * (SAADC(RESOLUTION) & 3); /* 8, 10, 12 or 14 bits. */
    uint32_t full_scale = REFERENCE_MILLIVOLTS * ATTENUATION;
    uint32_t sample = (chip->device->battery_millivolts * steps + full_scale / 2) / full_scale;
    if (sample >= steps)
        sample = steps - 1;
    result[0] = (uint8_t)sample;
    result[1] = (uint8_t)(sample >> 8);
    chip->state.adc_started = false;
    bus_raise(chip, PERIPHERAL_SAADC, EVENTS_END);
}

static void task(struct chip *chip, uint32_t offset)
{
    if (!SAADC(ENABLE)) {
        chip_violation(chip, "adc: a task while SAADC is disabled");
    } else if (offset != TASKS_SAMPLE) {
        chip->state.adc_started = offset == TASKS_START;
        bus_raise(chip, PERIPHERAL_SAADC, offset == TASKS_START ? EVENTS_STARTED : EVENTS_STOPPED);
    } else if (!chip->state.adc_started) {
        chip_violation(chip, "adc: SAMPLE without START");
    } else if (SAADC(CH_PSELP) != INPUT_VDD || SAADC(CH_CONFIG) & ~CONFIG_ACQUISITION_TIME ||
               SAADC(RESULT_MAXCNT) != 1) {
        chip_violation(chip, "adc: only one sample of VDD, at a gain of 1/6 against 0.6 V, is modelled");
    } else {
        chip_start_operation(chip, ALARM_SAADC, CONVERSION, converted);
    }
}

const struct peripheral_model saadc_model = {"SAADC", 0x40007000, REGISTERS(registers), .has_events = true,
                                             .task = task};
