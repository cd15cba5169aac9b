/* The UC8179 controller. */
#include "sim/epd/controller.h"

enum {
    PANEL_SETTING = 0x00,
    POWER_SETTING = 0x01,
    POWER_OFF = 0x02,
    POWER_ON = 0x04,
    BOOSTER_SOFT_START = 0x06,
    DEEP_SLEEP = 0x07,
    WRITE_OLD = 0x10, /* Plane 0: the old picture or, with three inks, black and white. */
    REFRESH = 0x12,
    WRITE_NEW = 0x13, /* Plane 1: the new picture or, with three inks, red. */
    DUAL_SPI = 0x15,
    READ_TEMPERATURE = 0x40,
    CHECK_GLASS = 0x44,
    BORDER_AND_POLARITY = 0x50, /* Bit 0 inverts black, and bit 1 red. */
    CHECK_SUPPLY = 0x51,
    GATE_SOURCE_TIMING = 0x60,
    RESOLUTION = 0x61,
    READ_REVISION = 0x70,
    READ_STATUS = 0x71,
    PARTIAL_WINDOW = 0x90,
    PARTIAL_IN = 0x91,
    PARTIAL_OUT = 0x92,
    CASCADE = 0xE0,          /* Bit 1 makes FORCED_TEMPERATURE replace the sensor. */
    SUPPLY_THRESHOLD = 0xE4, /* 0 to 3, for 2.2 to 2.5 V. */
    FORCED_TEMPERATURE = 0xE5,
};

#define SETTING_TWO_INKS 0x10 /* In PANEL_SETTING. */
#define COPY_NEW_TO_OLD 0x08  /* In BORDER_AND_POLARITY: after each refresh. */
#define SLEEP_CHECK_CODE 0xA5 /* DEEP_SLEEP with any other parameter is ignored. */
/* Forcing this temperature selects the partial waveform. That is known from the vendor's driver only. */
#define PARTIAL_CELSIUS 110
#define MEASURE_MS 5 /* Assumed. */

static const struct command commands[] = {
    {PANEL_SETTING, 1, {0x0F}},
    {POWER_SETTING, 5, {0x07, 0x17, 0x3A, 0x3A, 0x03}},
    {POWER_OFF, 0, {0}},
    {POWER_ON, 0, {0}},
    {BOOSTER_SOFT_START, 4, {0x17, 0x17, 0x17, 0x17}},
    {DEEP_SLEEP, 1, {0}},
    {WRITE_OLD, ANY_PARAMETERS, {0}},
    {REFRESH, 0, {0}},
    {WRITE_NEW, ANY_PARAMETERS, {0}},
    {DUAL_SPI, 1, {0}},
    {READ_TEMPERATURE, 0, {0}},
    {CHECK_GLASS, 0, {0}},
    {BORDER_AND_POLARITY, 2, {0x31, 0x07}},
    {CHECK_SUPPLY, 0, {0}},
    {GATE_SOURCE_TIMING, 1, {0x22}},
    {RESOLUTION, 4, {0x03, 0x20, 0x02, 0x58}},
    {READ_REVISION, 0, {0}},
    {READ_STATUS, 0, {0}},
    {PARTIAL_WINDOW, 9, {0, 0, 0x03, 0x1F, 0, 0, 0x02, 0x57, 0x01}},
    {PARTIAL_IN, 0, {0}},
    {PARTIAL_OUT, 0, {0}},
    {CASCADE, 1, {0}},
    {SUPPLY_THRESHOLD, 1, {0x03}},
    {FORCED_TEMPERATURE, 1, {0}},
};

/* A coordinate or a size: ten bits, with the high byte first. */
static int field_at(const uint8_t *bytes)
{
    return (bytes[0] & 3) << 8 | bytes[1];
}

/* The area that picture data fills and a refresh drives: the partial window, or else the whole resolution. */
static struct area active_area(struct sim_panel *panel)
{
    const uint8_t *window = controller_register(panel, PARTIAL_WINDOW),
                  *size = controller_register(panel, RESOLUTION);
    if (panel->controller->state.in_window)
        return (struct area){field_at(window) / 8, field_at(window + 2) / 8, field_at(window + 4),
                             field_at(window + 6)};
    return (struct area){0, field_at(size) / 8 - 1, 0, field_at(size + 2) - 1};
}

struct scan {
    struct area area;
    uint8_t setting;
    uint8_t polarity;
    bool partial;
};

static struct drive scan_byte(const struct sim_panel *panel, const void *context, int column, int row)
{
    const struct scan *scan = context;
    const struct area *area = &scan->area;
    uint8_t to_dark = scan->polarity & 1 ? 0xFF : 0;
    struct drive drive = {0};
    drive.undriven = column < area->left || column > area->right || row < area->top || row > area->bottom;
    if (drive.undriven)
        return drive;
    if (scan->setting & SETTING_TWO_INKS) {
        drive.dark = ram_read(panel, 1, column, row, &drive.undefined) ^ to_dark;
        if (scan->partial)
            drive.was_dark = ram_read(panel, 0, column, row, &drive.undefined) ^ to_dark;
    } else {
        drive.coloured = ram_read(panel, 1, column, row, &drive.undefined) ^ (scan->polarity & 2 ? 0xFF : 0);
        drive.dark = (ram_read(panel, 0, column, row, &drive.undefined) ^ to_dark) & ~drive.coloured;
    }
    return drive;
}

static void copy_new_to_old(struct sim_panel *panel, const struct area *area)
{
    for (int y = area->top; y <= area->bottom; y++) {
        for (int x = area->left; x <= area->right; x++) {
            bool undefined = false;
            uint8_t byte = ram_read(panel, 1, x, y, &undefined);
            if (!undefined)
                ram_write(panel, 0, x, y, byte);
        }
    }
}

static void check_set_up(struct sim_panel *panel, const struct scan *scan)
{
    const struct panel_spec *spec = panel->spec;
    const struct area *area = &scan->area;
    /* Bit 5 would select a waveform from registers. The low four bits are as after a reset. */
    if ((scan->setting & 0x2F) != 0x0F)
        VIOLATION(panel, "set-up: panel setting %02X is not the factory waveform in plain scan order",
                  scan->setting);
    if (!(scan->setting & SETTING_TWO_INKS) != (spec->inks > 2))
        VIOLATION(panel, "set-up: the ink mode is not that of the glass");
    if (panel->controller->state.in_window) {
        if (area->right <= area->left || area->bottom <= area->top)
            VIOLATION(panel, "set-up: a window must be at least 16 pixels by 2");
    } else if ((area->right + 1) * 8 != spec->sources || area->bottom + 1 != spec->gates) {
        VIOLATION(panel, "set-up: a resolution of %d x %d on a glass of %d x %d", (area->right + 1) * 8,
                  area->bottom + 1, spec->sources, spec->gates);
    }
}

static void refresh(struct sim_panel *panel)
{
    bool forced = *controller_register(panel, CASCADE) & 2;
    struct scan scan = {
        .area = active_area(panel),
        .setting = *controller_register(panel, PANEL_SETTING),
        .polarity = *controller_register(panel, BORDER_AND_POLARITY),
        .partial = forced && *controller_register(panel, FORCED_TEMPERATURE) == PARTIAL_CELSIUS,
    };
    if (!panel->controller->state.booster_on) {
        VIOLATION(panel, "power: refresh with the booster off");
        return;
    }
    check_set_up(panel, &scan);
    glass_start_refresh(panel, scan.partial, scan_byte, &scan);
    if (scan.setting & SETTING_TWO_INKS && scan.polarity & COPY_NEW_TO_OLD)
        copy_new_to_old(panel, &scan.area);
}

static void measure(struct sim_panel *panel, uint8_t code)
{
    const struct sim_panel_conditions *conditions = &panel->conditions;
    int threshold = 2200 + 100 * (*controller_register(panel, SUPPLY_THRESHOLD) & 3);
    if (code == READ_TEMPERATURE)
        controller_reply(panel, (uint8_t[]){(uint8_t)controller_celsius(panel), 0}, 2);
    else if (!panel->controller->state.booster_on)
        VIOLATION(panel, "power: command %02X needs the booster on", code);
    else if (code == CHECK_GLASS)
        controller_reply(panel, &(uint8_t){!conditions->glass_broken}, 1);
    else
        controller_reply(panel, &(uint8_t){conditions->millivolts >= threshold}, 1);
    controller_set_busy(panel, MEASURE_MS * SIM_MILLISECOND);
}

static void command(struct sim_panel *panel, uint8_t code)
{
    struct controller_state *state = &panel->controller->state;
    switch (code) {
    case POWER_OFF:
    case POWER_ON:
        controller_switch_booster(panel, code == POWER_ON);
        break;
    case WRITE_OLD:
    case WRITE_NEW:
        state->area = active_area(panel);
        state->x = state->area.left;
        state->y = state->area.top;
        break;
    case REFRESH:
        refresh(panel);
        break;
    case READ_TEMPERATURE:
    case CHECK_GLASS:
    case CHECK_SUPPLY:
        measure(panel, code);
        break;
    case READ_REVISION:
        /* The datasheet fixes only the last byte. */
        controller_reply(panel, (uint8_t[]){0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0x0C}, 7);
        break;
    case READ_STATUS:
        /* Bit 2 says that the power is on, and bit 1 that it is off. Bit 0 says not busy. */
        controller_reply(panel, &(uint8_t){state->booster_on ? 0x15 : 0x13}, 1);
        break;
    case PARTIAL_IN:
    case PARTIAL_OUT:
        state->in_window = code == PARTIAL_IN;
        break;
    default:
        break;
    }
}

static void parameter(struct sim_panel *panel, uint8_t code, size_t index)
{
    if (code == DEEP_SLEEP && controller_register(panel, code)[index] == SLEEP_CHECK_CODE)
        controller_sleep(panel, false);
}

static void picture_byte(struct sim_panel *panel, uint8_t code, uint8_t byte)
{
    struct controller_state *state = &panel->controller->state;
    if (state->y > state->area.bottom) {
        VIOLATION(panel, "address: more data than the picture holds");
        state->discarding = true;
        return;
    }
    ram_write(panel, code == WRITE_NEW, state->x, state->y, byte);
    if (state->x++ >= state->area.right) {
        state->x = state->area.left;
        state->y++;
    }
}

const struct controller_family uc_family = {
    .busy_level = false,
    .busy_onset_us = 200, /* The vendor's driver waits this long before it reads BUSY. */
    .reply_survives_cs_high = true,
    .commands = commands,
    .command_count = sizeof commands / sizeof commands[0],
    .otp_commands = "\xA0\xA1",
    .waveform_commands = "\x20\x21\x22\x23\x24\x25\x82",
    .command = command,
    .parameter = parameter,
    .picture_byte = picture_byte,
};
