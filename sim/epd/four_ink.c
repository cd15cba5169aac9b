/* The controller of the 7.3" four-ink panel, which its datasheet does not name. The datasheet lists only
 * five commands. The set-up commands are known only from the vendor's driver, so the model requires
 * exactly that driver's values. */
#include <string.h>

#include "sim/epd/controller.h"

enum {
    POWER_OFF = 0x02,
    POWER_ON = 0x04,
    DEEP_SLEEP = 0x07,
    WRITE_PICTURE = 0x10,
    REFRESH = 0x12,
};

#define SLEEP_CHECK_CODE 0xA5 /* DEEP_SLEEP with any other parameter is ignored. */
#define SET_UP_COMMANDS 13    /* The first rows of the table. */

/* The set-up registers' values after a reset are unknown. The table has the values that they must be
 * given. */
static const struct command commands[] = {
    {0x00, 2, {0x4F, 0x69}},
    {0x01, 1, {0x3F}},
    {0x03, 4, {0x00, 0x54, 0x00, 0x44}},
    {0x05, 4, {0x40, 0x1F, 0x1F, 0x2C}},
    {0x06, 4, {0x6F, 0x1F, 0x14, 0x14}},
    {0x08, 4, {0x6F, 0x1F, 0x1F, 0x22}},
    {0x30, 1, {0x08}},
    {0x50, 1, {0x3F}},
    {0x60, 2, {0x02, 0x00}},
    {0x61, 4, {0x03, 0x20, 0x01, 0xE0}},
    {0x84, 1, {0x01}},
    {0xAA, 6, {0x49, 0x55, 0x20, 0x08, 0x09, 0x18}},
    {0xE3, 1, {0x2F}},
    {POWER_OFF, 1, {0}},
    {POWER_ON, 0, {0}},
    {DEEP_SLEEP, 1, {0}},
    {WRITE_PICTURE, ANY_PARAMETERS, {0}},
    {REFRESH, 1, {0}},
};

/* Inverts the required values, so that any byte which a driver leaves out is noticed. */
static void reset(struct sim_panel *panel)
{
    for (size_t i = 0; i < SET_UP_COMMANDS; i++)
        for (size_t k = 0; k < commands[i].parameters; k++)
            controller_register(panel, commands[i].code)[k] ^= 0xFF;
}

static void check_set_up(struct sim_panel *panel)
{
    for (size_t i = 0; i < SET_UP_COMMANDS; i++) {
        if (memcmp(controller_register(panel, commands[i].code), commands[i].defaults, MAX_PARAMETERS) != 0) {
            VIOLATION(panel, "set-up: power on without the vendor's values in %02X", commands[i].code);
            return;
        }
    }
}

/* RAM has two bits a pixel, with the leftmost pixel in the highest bits. */
static struct drive scan_byte(const struct sim_panel *panel, const void *context, int column, int row)
{
    static const enum ink inks[4] = {INK_BLACK, INK_WHITE, INK_YELLOW, INK_RED};
    struct drive drive = {0};
    unsigned pixels = ram_read(panel, 0, 2 * column, row, &drive.undefined) << 8;
    pixels |= ram_read(panel, 0, 2 * column + 1, row, &drive.undefined);
    for (int shift = 14; shift >= 0; shift -= 2) {
        enum ink ink = inks[pixels >> shift & 3];
        drive.dark = (uint8_t)(drive.dark << 1 | (ink & 1));
        drive.coloured = (uint8_t)(drive.coloured << 1 | ink >> 1);
    }
    (void)context;
    return drive;
}

static void command(struct sim_panel *panel, uint8_t code)
{
    if (code == POWER_ON) {
        check_set_up(panel);
        controller_switch_booster(panel, true);
    }
}

static void parameter(struct sim_panel *panel, uint8_t code, size_t index)
{
    if (code == POWER_OFF)
        controller_switch_booster(panel, false);
    else if (code == DEEP_SLEEP && controller_register(panel, code)[index] == SLEEP_CHECK_CODE)
        controller_sleep(panel, false);
    else if (code == REFRESH && !panel->controller->state.booster_on)
        VIOLATION(panel, "power: refresh with the booster off");
    else if (code == REFRESH)
        glass_start_refresh(panel, false, scan_byte, NULL);
}

static void picture_byte(struct sim_panel *panel, uint8_t code, uint8_t byte)
{
    int index = (int)panel->controller->state.received, columns = panel->spec->controller->ram_columns;
    (void)code;
    ram_write(panel, 0, index % columns, index / columns, byte);
}

const struct controller_family four_ink_family = {
    .busy_level = false,
    .busy_onset_us = 200, /* Assumed to be as the UC8179's. */
    .commands = commands,
    .command_count = sizeof commands / sizeof commands[0],
    .otp_commands = "",
    .waveform_commands = "",
    .reset = reset,
    .command = command,
    .parameter = parameter,
    .picture_byte = picture_byte,
};
