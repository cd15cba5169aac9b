/* The SSD1677, SSD1680 and SSD1683 controllers. */
#include <math.h>

#include "sim/epd/controller.h"

enum {
    GATE_SETTING = 0x01, /* The number of gates less one, and their scan order. */
    BOOSTER_SOFT_START = 0x0C,
    DEEP_SLEEP = 0x10,
    ENTRY_MODE = 0x11, /* Bit 0: X rises. Bit 1: Y rises. Bit 2: Y moves first. */
    SOFT_RESET = 0x12,
    CHECK_BOOSTER = 0x14,
    CHECK_SUPPLY = 0x15,
    SELECT_SENSOR = 0x18,
    TEMPERATURE = 0x1A,
    READ_TEMPERATURE = 0x1B,
    ACTIVATE = 0x20, /* Runs the steps in ACTIVATION_STEPS. */
    RAM_OPTIONS = 0x21,
    ACTIVATION_STEPS = 0x22,
    WRITE_BLACK = 0x24, /* Plane 0, in which 1 is white. */
    WRITE_RED = 0x26,   /* Plane 1: red, or the old picture in a partial refresh. */
    READ_STATUS = 0x2F,
    BORDER = 0x3C,
    X_WINDOW = 0x44,
    Y_WINDOW = 0x45,
    FILL_RED = 0x46,
    FILL_BLACK = 0x47,
    X_COUNTER = 0x4E,
    Y_COUNTER = 0x4F,
};

#define INTERNAL_SENSOR 0x80 /* For SELECT_SENSOR. The default is an external one. */
#define SOURCES_FROM_S8 0x80 /* In the second byte of RAM_OPTIONS. */
#define STATUS_CHIP_ID 0x01
#define STATUS_SUPPLY_LOW 0x10

/* How long BUSY stays active. The datasheets give 10 ms for SOFT_RESET; other uses are assumed. */
#define COMMAND_BUSY_MS 10
#define ANALOGUE_ON_BUSY_MS 80

/* Bits of ACTIVATION_STEPS. Mode 2 is a partial refresh. */
enum step {
    STEP_CLOCK_ON = 0x80,
    STEP_ANALOGUE_ON = 0x40,
    STEP_READ_SENSOR = 0x20,
    STEP_LOAD_WAVEFORM = 0x10,
    STEP_MODE_2 = 0x08,
    STEP_DISPLAY = 0x04,
    STEP_ANALOGUE_OFF = 0x02,
    STEP_CLOCK_OFF = 0x01,
};

static const struct command commands[] = {
    {GATE_SETTING, 3, {0}},
    {BOOSTER_SOFT_START, 5, {0}},
    {DEEP_SLEEP, 1, {0}},
    {ENTRY_MODE, 1, {0x03}},
    {SOFT_RESET, 0, {0}},
    {CHECK_BOOSTER, 1, {0}},
    {CHECK_SUPPLY, 1, {0x04}},
    {SELECT_SENSOR, 1, {0x48}},
    {TEMPERATURE, 2, {0x7F, 0xF0}},
    {READ_TEMPERATURE, 0, {0}},
    {ACTIVATE, 0, {0}},
    {RAM_OPTIONS, 2, {0}},
    {ACTIVATION_STEPS, 1, {0xFF}},
    {WRITE_BLACK, ANY_PARAMETERS, {0}},
    {WRITE_RED, ANY_PARAMETERS, {0}},
    {READ_STATUS, 0, {0}},
    {BORDER, 1, {0xC0}},
    {X_WINDOW, 4, {0}},
    {Y_WINDOW, 4, {0}},
    {FILL_RED, 1, {0}},
    {FILL_BLACK, 1, {0}},
    {X_COUNTER, 2, {0}},
    {Y_COUNTER, 2, {0}},
};

/* The SSD1677 gives X in pixels, as two bytes. The others give it in bytes, as one. */
static bool counts_pixels(const struct sim_panel *panel)
{
    return panel->spec->controller->part == 1677;
}

static int word_at(const uint8_t *bytes)
{
    return bytes[0] | bytes[1] << 8;
}

static void put_word(uint8_t *bytes, int value)
{
    bytes[0] = (uint8_t)value;
    bytes[1] = (uint8_t)(value >> 8);
}

/* The `which`th X value of a register, in bytes. */
static int column_at(const struct sim_panel *panel, const uint8_t *bytes, size_t which)
{
    return counts_pixels(panel) ? word_at(bytes + 2 * which) / 8 : bytes[which];
}

/* The `which`th Y value of a register. One past the end of RAM counts as the last row. No datasheet says
 * so, but it is the simplest way to explain why the vendor's 7.5" HD driver works. */
static int row_at(const struct sim_panel *panel, const uint8_t *bytes, size_t which)
{
    int row = word_at(bytes + 2 * which), last = panel->spec->controller->ram_rows - 1;
    return row < last ? row : last;
}

/* The gates and both windows start out covering all of RAM. */
static void reset(struct sim_panel *panel)
{
    const struct controller_spec *spec = panel->spec->controller;
    put_word(controller_register(panel, GATE_SETTING), spec->ram_rows - 1);
    put_word(controller_register(panel, Y_WINDOW) + 2, spec->ram_rows - 1);
    if (counts_pixels(panel))
        put_word(controller_register(panel, X_WINDOW) + 2, spec->ram_columns * 8 - 1);
    else
        controller_register(panel, X_WINDOW)[1] = (uint8_t)(spec->ram_columns - 1);
}

struct scan {
    int gates;
    int first_column;
    bool reversed;
    bool mode_2;
    uint8_t options;
};

static uint8_t read_plane(const struct sim_panel *panel, const struct scan *scan, int plane, int x, int y,
                          bool *undefined)
{
    /* RAM_OPTIONS has four bits for each plane: 4 reads it as zeros, and 8 inverts it. */
    unsigned option = scan->options >> 4 * plane;
    return option & 4 ? 0 : ram_read(panel, plane, x, y, undefined) ^ (option & 8 ? 0xFF : 0);
}

static struct drive scan_byte(const struct sim_panel *panel, const void *context, int column, int row)
{
    const struct scan *scan = context;
    struct drive drive = {.undriven = row >= scan->gates};
    int x = scan->first_column + column, y = scan->reversed ? scan->gates - 1 - row : row;
    if (drive.undriven)
        return drive;
    drive.dark = ~read_plane(panel, scan, 0, x, y, &drive.undefined);
    if (scan->mode_2) {
        drive.was_dark = ~read_plane(panel, scan, 1, x, y, &drive.undefined);
    } else if (panel->spec->inks > 2) {
        drive.coloured = read_plane(panel, scan, 1, x, y, &drive.undefined);
        drive.dark &= ~drive.coloured;
    }
    return drive;
}

static void display(struct sim_panel *panel, bool mode_2)
{
    const struct controller_state *state = &panel->controller->state;
    const uint8_t *output = controller_register(panel, GATE_SETTING),
                  *options = controller_register(panel, RAM_OPTIONS);
    struct scan scan = {
        .gates = row_at(panel, output, 0) + 1,
        .first_column = options[1] & SOURCES_FROM_S8 ? 0 : panel->spec->first_source / 8,
        .reversed = output[2] & 1,
        .mode_2 = mode_2,
        .options = options[0],
    };
    if (!state->clock_on || !state->booster_on) {
        VIOLATION(panel, "power: refresh with the clock or the booster off");
        return;
    }
    if (!state->waveform_loaded)
        VIOLATION(panel, "waveform: refresh with none loaded");
    if (scan.gates != panel->spec->gates)
        VIOLATION(panel, "set-up: %d gates scanned on a glass of %d", scan.gates, panel->spec->gates);
    glass_start_refresh(panel, mode_2, scan_byte, &scan);
}

/* The register holds sixteenths of a degree, as 12 signed bits at the top of its two bytes. */
static void read_sensor(struct sim_panel *panel)
{
    uint8_t *temperature = controller_register(panel, TEMPERATURE);
    unsigned sixteenths = (unsigned)(int)floor(panel->conditions.celsius * 16);
    if (*controller_register(panel, SELECT_SENSOR) != INTERNAL_SENSOR) {
        VIOLATION(panel, "sensor: the external sensor is selected, and there is none");
        return;
    }
    temperature[0] = (uint8_t)(sixteenths >> 4);
    temperature[1] = (uint8_t)(sixteenths << 4);
}

static void activate(struct sim_panel *panel)
{
    struct controller_state *state = &panel->controller->state;
    uint8_t steps = *controller_register(panel, ACTIVATION_STEPS);
    controller_set_busy(panel,
                        (steps & STEP_ANALOGUE_ON ? ANALOGUE_ON_BUSY_MS : COMMAND_BUSY_MS) * SIM_MILLISECOND);
    state->clock_on |= (steps & STEP_CLOCK_ON) != 0;
    state->booster_on |= steps & STEP_ANALOGUE_ON && state->clock_on;
    if (steps & STEP_READ_SENSOR)
        read_sensor(panel);
    state->waveform_loaded |= (steps & STEP_LOAD_WAVEFORM) != 0;
    if (steps & STEP_DISPLAY)
        display(panel, steps & STEP_MODE_2);
    state->booster_on &= !(steps & STEP_ANALOGUE_OFF);
    state->clock_on &= !(steps & STEP_CLOCK_OFF);
}

static void command(struct sim_panel *panel, uint8_t code)
{
    bool is_1683 = panel->spec->controller->part == 1683;
    if (is_1683 && (code == CHECK_BOOSTER || code == CHECK_SUPPLY || code == READ_STATUS))
        VIOLATION(panel, "command: %02X is not in the SSD1683's table", code);
    if (code == SOFT_RESET) {
        controller_reset(panel);
        controller_set_busy(panel, COMMAND_BUSY_MS * SIM_MILLISECOND);
    } else if (code == READ_TEMPERATURE) {
        controller_reply(panel, controller_register(panel, TEMPERATURE), is_1683 ? 1 : 2);
    } else if (code == ACTIVATE) {
        activate(panel);
    } else if (code == WRITE_BLACK || code == WRITE_RED) {
        const uint8_t *xs = controller_register(panel, X_WINDOW), *ys = controller_register(panel, Y_WINDOW);
        panel->controller->state.entry_mode = *controller_register(panel, ENTRY_MODE);
        panel->controller->state.area = (struct area){column_at(panel, xs, 0), column_at(panel, xs, 1),
                                                      row_at(panel, ys, 0), row_at(panel, ys, 1)};
    } else if (code == READ_STATUS) {
        uint8_t status = STATUS_CHIP_ID | (panel->controller->state.supply_low ? STATUS_SUPPLY_LOW : 0);
        controller_reply(panel, &status, 1);
    }
}

/* CHECK_BOOSTER or CHECK_SUPPLY. The latter's levels 3 to 7 are thresholds of 2.2 to 2.6 V. */
static void run_check(struct sim_panel *panel, uint8_t code, uint8_t level)
{
    struct controller_state *state = &panel->controller->state;
    if (!state->booster_on)
        VIOLATION(panel, "power: command %02X needs the booster on", code);
    else if (code == CHECK_SUPPLY && (level < 3 || level > 7))
        VIOLATION(panel, "parameter: no supply level %u", level);
    else if (code == CHECK_SUPPLY)
        state->supply_low = panel->conditions.millivolts < 2200 + 100 * (level - 3);
    controller_set_busy(panel, COMMAND_BUSY_MS * SIM_MILLISECOND);
}

/* Bit 7 of `pattern` is the value. The bits of 0x77 set the size of a chequer; all ones is the whole
 * plane. */
static void fill(struct sim_panel *panel, int plane, uint8_t pattern)
{
    const struct controller_spec *spec = panel->spec->controller;
    if ((pattern & 0x77) != 0x77)
        VIOLATION(panel, "command: only a fill of the whole plane is modelled");
    for (int y = 0; y < spec->ram_rows; y++)
        for (int x = 0; x < spec->ram_columns; x++)
            ram_write(panel, plane, x, y, pattern & 0x80 ? 0xFF : 0x00);
    controller_set_busy(panel, COMMAND_BUSY_MS * SIM_MILLISECOND);
}

static void handle_row_parameter(struct sim_panel *panel, uint8_t code, const uint8_t *bytes, size_t which)
{
    if (word_at(bytes + 2 * which) >= panel->spec->controller->ram_rows)
        VIOLATION(panel, "address: command %02X names row %d, outside RAM", code, word_at(bytes + 2 * which));
    if (code == Y_COUNTER)
        panel->controller->state.y = row_at(panel, bytes, 0);
}

static void parameter(struct sim_panel *panel, uint8_t code, size_t index)
{
    const uint8_t *bytes = controller_register(panel, code);
    if ((code == X_WINDOW || code == X_COUNTER) && !counts_pixels(panel) &&
        index >= (code == X_WINDOW ? 2 : 1))
        VIOLATION(panel, "parameter: command %02X counts in bytes on this controller", code);
    /* Deep sleep mode 1 keeps the RAM, except on the SSD1677. Any other mode loses it. */
    if (code == DEEP_SLEEP && bytes[0] & 3)
        controller_sleep(panel, (bytes[0] & 3) == 1 && !counts_pixels(panel));
    else if (code == CHECK_BOOSTER || code == CHECK_SUPPLY)
        run_check(panel, code, bytes[0]);
    else if (code == FILL_RED || code == FILL_BLACK)
        fill(panel, code == FILL_RED, bytes[0]);
    else if (code == X_COUNTER)
        panel->controller->state.x = column_at(panel, bytes, 0);
    else if ((code == GATE_SETTING || code == Y_WINDOW || code == Y_COUNTER) && index % 2)
        handle_row_parameter(panel, code, bytes, index / 2);
}

/* Steps a RAM counter. True when it has wrapped from the window's end to its start. */
static bool step_counter(int *counter, bool rising, int start, int end)
{
    bool wraps = *counter == end;
    *counter = wraps ? start : *counter + (rising ? 1 : -1);
    return wraps;
}

static void picture_byte(struct sim_panel *panel, uint8_t code, uint8_t byte)
{
    struct controller_state *state = &panel->controller->state;
    const struct area *window = &state->area;
    uint8_t mode = state->entry_mode;
    bool y_first = mode & 4;
    ram_write(panel, code == WRITE_RED, state->x, state->y, byte);
    if (y_first && !step_counter(&state->y, mode & 2, window->top, window->bottom))
        return;
    if (step_counter(&state->x, mode & 1, window->left, window->right) && !y_first)
        step_counter(&state->y, mode & 2, window->top, window->bottom);
}

const struct controller_family ssd_family = {
    .busy_level = true,
    .busy_in_sleep = true,
    .commands = commands,
    .command_count = sizeof commands / sizeof commands[0],
    .otp_commands = "\x08\x2A\x30\x36\x39",
    .waveform_commands = "\x03\x04\x2C\x32",
    .reset = reset,
    .command = command,
    .parameter = parameter,
    .picture_byte = picture_byte,
};
