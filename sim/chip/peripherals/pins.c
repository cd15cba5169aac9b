/* The GPIO ports, GPIOTE's PORT event, and the panel, LED and button that the board has on its pins. */
#include "sim/chip/internal.h"
#include "sim/epd/panel.h"

enum {
    EVENTS_PORT = 0x17C,
    OUTSET = 0x508,
    OUTCLR = 0x50C,
    IN = 0x510,
    PIN_CNF = 0x700,
};

/* Fields of PIN_CNF. */
#define CNF_OUTPUT 1u
#define CNF_INPUT_DISCONNECTED 2u
#define CNF_PULL(config) ((config) >> 2 & 3)
#define CNF_SENSE(config) ((config) >> 16 & 3)
#define PULL_UP 3
#define SENSE_HIGH 2
#define SENSE_LOW 3

#define PORT_PINS 32

static uint32_t config_of(const struct chip *chip, uint8_t pin)
{
    if (pin == SIM_BOARD_NO_PIN)
        return CNF_INPUT_DISCONNECTED;
    return VALUE(chip, pin < PORT_PINS ? PERIPHERAL_P0 : PERIPHERAL_P1, PIN_CNF + 4 * (pin % PORT_PINS));
}

bool pins_is_output(const struct chip *chip, uint8_t pin)
{
    return config_of(chip, pin) & CNF_OUTPUT;
}

bool pins_is_readable(const struct chip *chip, uint8_t pin)
{
    return !(config_of(chip, pin) & CNF_INPUT_DISCONNECTED);
}

void pins_check_wiring(struct chip *chip, const char *signal, uint32_t selected, uint8_t wired)
{
    if (selected != (wired == SIM_BOARD_NO_PIN ? UINT32_MAX : wired))
        chip_violation(chip, "pins: %s is on pin 0x%x, where %s has not wired it", signal, selected,
                       chip->board.name);
}

static bool drives(const struct chip *chip, uint8_t pin, bool level)
{
    return pins_is_output(chip, pin) && (chip->state.pins.out >> pin & 1) == level;
}

static bool read_pin(struct chip *chip, uint8_t pin)
{
    struct sim_panel *panel = chip->device->panel;
    if (!pins_is_readable(chip, pin))
        return false;
    if (pins_is_output(chip, pin))
        return drives(chip, pin, true);
    if (panel && pin == chip->board.panel.busy)
        return sim_panel_busy_level(panel, chip->now / MICROSECOND);
    if (panel && pin == chip->board.panel.data)
        return chip->state.pins.answer;
    if (pin == chip->board.button && chip->button_down)
        return false;
    return CNF_PULL(config_of(chip, pin)) == PULL_UP;
}

static bool detects(struct chip *chip, uint8_t pin)
{
    uint32_t sense = CNF_SENSE(config_of(chip, pin));
    return (sense == SENSE_HIGH || sense == SENSE_LOW) && read_pin(chip, pin) == (sense == SENSE_HIGH);
}

/* The PORT event fires when the first sensing pin reaches its level. While one pin stays there, no other
 * can raise it. */
void pins_sense(struct chip *chip)
{
    uint8_t busy = chip->board.panel.busy;
    bool detect = detects(chip, busy) || detects(chip, chip->board.button);
    if (detect && !chip->state.pins.detect)
        bus_raise(chip, PERIPHERAL_GPIOTE, EVENTS_PORT);
    chip->state.pins.detect = detect;

    uint64_t change = SIM_NEVER;
    if (chip->device->panel && CNF_SENSE(config_of(chip, busy)))
        change = sim_panel_busy_change(chip->device->panel, chip->now / MICROSECOND);
    if (change == SIM_NEVER)
        chip_clear_alarm(chip, ALARM_BUSY);
    else
        chip_set_alarm(chip, ALARM_BUSY, change * MICROSECOND, pins_sense);
}

/* One rising edge of a bit-banged SPI clock. */
static void pulse_clock(struct chip *chip)
{
    struct sim_panel *panel = chip->device->panel;
    uint64_t period = chip->now - chip->state.pins.last_pulse;
    uint32_t hertz = period ? SECOND / period : SECOND;
    chip->state.pins.last_pulse = chip->now;
    if (pins_is_output(chip, chip->board.panel.data))
        sim_panel_write_bit(panel, chip->now / MICROSECOND, hertz, chip->state.pins.data_command,
                            drives(chip, chip->board.panel.data, true));
    else
        chip->state.pins.answer = sim_panel_read_bit(panel, chip->now / MICROSECOND, hertz);
}

/* A pin that is high would feed current into the unpowered panel. */
static void check_unpowered_pins(struct chip *chip)
{
    const uint8_t wires[] = {chip->board.panel.clock,  chip->board.panel.data,
                             chip->board.panel.select, chip->board.panel.data_command,
                             chip->board.panel.reset,  chip->board.panel.bus_select};
    for (size_t i = 0; i < sizeof wires; i++) {
        if (drives(chip, wires[i], true))
            chip_violation(chip, "pins: pin %u is driven high into a panel without power", wires[i]);
    }
}

/* Sets *line, and returns whether that changed it. */
static bool changes(bool *line, bool level)
{
    bool is_new = *line != level;
    *line = level;
    return is_new;
}

/* The panel pulls RESET and CS up when nothing drives them. */
static void drive_panel(struct chip *chip, struct sim_panel *panel)
{
    const struct sim_board *board = &chip->board;
    uint64_t now = chip->now / MICROSECOND;
    bool supply = board->panel.power == SIM_BOARD_NO_PIN || drives(chip, board->panel.power, true);
    sim_panel_conditions(panel)->three_wire = board->panel.bus_select == SIM_BOARD_NO_PIN
                                                  ? board->three_wire
                                                  : drives(chip, board->panel.bus_select, true);
    if (changes(&chip->state.pins.supply, supply))
        sim_panel_set_supply(panel, now, supply);
    if (!supply)
        check_unpowered_pins(chip);
    if (changes(&chip->state.pins.reset, !drives(chip, board->panel.reset, false)))
        sim_panel_set_reset(panel, now, chip->state.pins.reset);

    bool select_changes = changes(&chip->state.pins.select, !drives(chip, board->panel.select, false));
    bool mode_changes =
        changes(&chip->state.pins.data_command, drives(chip, board->panel.data_command, true));
    if ((select_changes || mode_changes) && chip_alarm_is_set(chip, ALARM_SPIM))
        chip_violation(chip, "spi: CS or D/C changed in mid-transfer");
    if (select_changes)
        sim_panel_set_cs(panel, now, chip->state.pins.select);

    bool clock = !spim_has_the_pins(chip) && drives(chip, board->panel.clock, true);
    if (changes(&chip->state.pins.clock, clock) && clock && !chip->state.pins.select)
        pulse_clock(chip);
}

static void drive_board(struct chip *chip)
{
    if (chip->device->panel)
        drive_panel(chip, chip->device->panel);
    /* The LED is lit when its pin is low. */
    sim_device_set_led(chip->device, chip->now / MICROSECOND, drives(chip, chip->board.led, false));
    pins_sense(chip);
}

static void write_port(struct chip *chip, unsigned port, uint32_t offset, uint64_t value)
{
    if (offset == OUTSET)
        chip->state.pins.out |= value << port * PORT_PINS;
    else if (offset == OUTCLR)
        chip->state.pins.out &= ~(value << port * PORT_PINS);
    drive_board(chip);
}

static uint32_t read_port(struct chip *chip, unsigned port)
{
    uint32_t levels = 0;
    for (unsigned pin = 0; pin < PORT_PINS; pin++)
        levels |= (uint32_t)read_pin(chip, port * PORT_PINS + pin) << pin;
    return levels;
}

static void p0_written(struct chip *chip, uint32_t offset, uint32_t value)
{
    write_port(chip, 0, offset, value);
}

static void p1_written(struct chip *chip, uint32_t offset, uint32_t value)
{
    write_port(chip, 1, offset, value);
}

static void p0_reading(struct chip *chip, uint32_t offset)
{
    if (offset == IN)
        VALUE(chip, PERIPHERAL_P0, IN) = read_port(chip, 0);
}

static void p1_reading(struct chip *chip, uint32_t offset)
{
    if (offset == IN)
        VALUE(chip, PERIPHERAL_P1, IN) = read_port(chip, 1);
}

/* A reset releases every pin. `supply` starts at the opposite of its released level, so that drive_panel
 * sees a change and passes it to the panel. */
static void reset(struct chip *chip)
{
    chip->state.pins.supply = chip->board.panel.power != SIM_BOARD_NO_PIN;
    drive_board(chip);
}

static const struct register_model p0_registers[] = {
    {NAMED(OUTSET)},
    {NAMED(OUTCLR)},
    {NAMED(IN)},
    {NAMED(PIN_CNF), .reset = CNF_INPUT_DISCONNECTED, .words = PORT_PINS},
};

static const struct register_model p1_registers[] = {
    {NAMED(OUTSET), .chips = ONLY(SIM_NRF52840)},
    {NAMED(OUTCLR), .chips = ONLY(SIM_NRF52840)},
    {NAMED(IN), .chips = ONLY(SIM_NRF52840)},
    {NAMED(PIN_CNF), .reset = CNF_INPUT_DISCONNECTED, .words = 16, .chips = ONLY(SIM_NRF52840)},
};

static const struct register_model gpiote_registers[] = {{NAMED(EVENTS_PORT)}};

const struct peripheral_model p0_model = {
    "P0", 0x50000000, REGISTERS(p0_registers), .reset = reset, .written = p0_written, .reading = p0_reading,
};
const struct peripheral_model p1_model = {
    "P1", 0x50000300, REGISTERS(p1_registers), .written = p1_written, .reading = p1_reading,
};
const struct peripheral_model gpiote_model = {"GPIOTE", 0x40006000, REGISTERS(gpiote_registers),
                                              .has_events = true};
