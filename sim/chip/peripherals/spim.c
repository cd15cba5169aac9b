/* SPIM, the SPI master, writing to the panel. All three chips have one at 0x40004000; the nRF52811 calls
 * it SPIM0 and the others SPIM1. */
#include "sim/chip/internal.h"
#include "sim/epd/panel.h"

enum {
    TASKS_START = 0x010,
    EVENTS_END = 0x118,
    ENABLE = 0x500,
    PSEL_SCK = 0x508,
    PSEL_MOSI = 0x50C,
    FREQUENCY = 0x524,
    TXD_PTR = 0x544,
    TXD_MAXCNT = 0x548,
};

#define ENABLED 7
#define SLOWEST_SETTING 0x02000000u /* FREQUENCY for 125 kHz. Doubling it doubles the rate. */
#define SLOWEST_HERTZ 125000u
#define START_DELAY MICROSECOND

#define SPIM(offset) VALUE(chip, PERIPHERAL_SPIM, offset)

static const struct register_model registers[] = {
    {NAMED(TASKS_START)},
    {NAMED(EVENTS_END)},
    {NAMED(ENABLE)},
    {NAMED(PSEL_SCK), .reset = UINT32_MAX},
    {NAMED(PSEL_MOSI), .reset = UINT32_MAX},
    {NAMED(FREQUENCY), .reset = 0x04000000},
    {NAMED(TXD_PTR)},
    {NAMED(TXD_MAXCNT)},
};

static bool can_start(struct chip *chip)
{
    uint32_t setting = SPIM(FREQUENCY);
    if (SPIM(ENABLE) != ENABLED)
        chip_violation(chip, "spi: a transfer while SPIM is disabled");
    else if (chip_alarm_is_set(chip, ALARM_SPIM))
        chip_violation(chip, "spi: a transfer was started over another");
    else if (setting < SLOWEST_SETTING || setting & (setting - 1))
        chip_violation(chip, "spi: there is no frequency 0x%08x", setting);
    uint8_t clock = chip->board.panel.clock, data = chip->board.panel.data;
    pins_check_wiring(chip, "SCK", SPIM(PSEL_SCK), clock);
    pins_check_wiring(chip, "MOSI", SPIM(PSEL_MOSI), data);
    if (!pins_is_output(chip, clock) || !pins_is_readable(chip, clock) || !pins_is_output(chip, data))
        chip_violation(chip, "pins: SPIM needs SCK and MOSI as outputs, and SCK's input connected");
    return !chip->halted;
}

static void end(struct chip *chip)
{
    bus_raise(chip, PERIPHERAL_SPIM, EVENTS_END);
}

static void task(struct chip *chip, uint32_t offset)
{
    (void)offset;
    uint32_t length = SPIM(TXD_MAXCNT);
    const uint8_t *bytes = bus_dma(chip, PERIPHERAL_SPIM, SPIM(TXD_PTR), length);
    if (!can_start(chip))
        return;
    uint32_t hertz = SPIM(FREQUENCY) / SLOWEST_SETTING * SLOWEST_HERTZ;
    uint64_t duration = START_DELAY + length * 8 * SECOND / hertz;
    if (chip->device->panel)
        sim_panel_write(chip->device->panel, chip->now / MICROSECOND, hertz, chip->state.pins.data_command,
                        bytes, length);
    chip_spend(chip, SIM_LOAD_SPI, duration);
    chip_set_alarm(chip, ALARM_SPIM, chip->now + duration, end);
    pins_sense(chip);
}

static void written(struct chip *chip, uint32_t offset, uint32_t value)
{
    /* The width of MAXCNT. */
    static const unsigned count_bits[] = {[SIM_NRF52811] = 14, [SIM_NRF52832] = 8, [SIM_NRF52840] = 16};
    if (offset == TXD_MAXCNT)
        bus_check_count(chip, PERIPHERAL_SPIM, value, count_bits[chip->board.chip]);
    else if (offset == ENABLE && chip_alarm_is_set(chip, ALARM_SPIM))
        chip_violation(chip, "spi: SPIM was disabled in mid-transfer");
    else if ((offset == PSEL_SCK || offset == PSEL_MOSI) && SPIM(ENABLE))
        chip_violation(chip, "pins: SPIM's were changed while it was enabled");
}

bool spim_has_the_pins(const struct chip *chip)
{
    return SPIM(ENABLE) == ENABLED;
}

const struct peripheral_model spim_model = {
    "SPIM1", 0x40004000, REGISTERS(registers), .has_events = true, .task = task, .written = written,
};
