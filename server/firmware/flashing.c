#include "server/firmware/flashing.h"

#include <string.h>

struct board {
    const char *name;
    const char *chip;
    bool can_be_wired;
};

static const struct board boards[] = {
    {"nrf52dk", "nRF52832_xxAA", true},
    {"nrf52840dk", "nRF52840_xxAA", true},
    {"solum-m3", "nRF52811_xxAA", false},
};

/* In these commands CHIP stands for the chip's name and FILE for a file's. */
struct tool {
    const char *name;
    const char *save_uicr;
    const char *erase;
    const char *program;
};

#define OPENOCD "openocd -f interface/jlink.cfg -c 'transport select swd' -f target/nrf52.cfg -c "

/* UICR starts at 0x10001000. Its registers take up 0x310 bytes, which are 196 words. */
static const struct tool tools[] = {
    {"probe-rs", "probe-rs read --chip CHIP b32 0x10001000 196 > uicr.txt",
     "probe-rs erase --chip CHIP --allow-erase-all",
     "probe-rs download --chip CHIP --binary-format hex FILE"},
    {"openocd", OPENOCD "'init; dump_image uicr.bin 0x10001000 0x310; exit'",
     OPENOCD "'init; halt; nrf5 mass_erase; exit'", OPENOCD "'program {'FILE'} verify exit'"},
    {"nrfjprog", "nrfjprog -f nrf52 --readuicr uicr.hex", "nrfjprog -f nrf52 --recover",
     "nrfjprog -f nrf52 --sectorerase --verify --program FILE"},
};

static void add_shell_word(struct buffer *out, const char *word)
{
    if (!word[strspn(word, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./")]) {
        buffer_add_text(out, word);
        return;
    }
    buffer_add_byte(out, '\'');
    for (; *word; word++) {
        if (*word == '\'')
            buffer_add_text(out, "'\\'");
        buffer_add_byte(out, *word);
    }
    buffer_add_byte(out, '\'');
}

static void add_command(struct buffer *out, const char *command, const struct board *board, const char *file)
{
    buffer_add_text(out, "  ");
    while (*command) {
        bool is_chip = strncmp(command, "CHIP", 4) == 0;
        if (is_chip || strncmp(command, "FILE", 4) == 0) {
            add_shell_word(out, is_chip ? board->chip : file);
            command += 4;
        } else {
            buffer_add_byte(out, *command++);
        }
    }
    buffer_add_byte(out, '\n');
}

bool flashing_describe(const struct flashing *flashing, struct buffer *out, struct error *error)
{
    const struct board *board = boards;
    while (strcmp(board->name, flashing->board) != 0)
        if (++board == boards + COUNT_OF(boards))
            return FAIL(error, ERROR_USAGE, "--board: must be nrf52dk, nrf52840dk or solum-m3");
    const struct tool *tool = tools;
    while (strcmp(tool->name, flashing->tool) != 0)
        if (++tool == tools + COUNT_OF(tools))
            return FAIL(error, ERROR_USAGE, "--tool: must be probe-rs, openocd or nrfjprog");
    if (flashing->wired && !board->can_be_wired)
        return FAIL(error, ERROR_USAGE, "--wired: %s has no USB serial port", board->name);

    buffer_add_text(
        out, "WARNING: a full erase also erases UICR, where a label from a factory keeps its address and\n"
             "its panel type. Nothing can bring those back, so save them first:\n\n");
    add_command(out, tool->save_uicr, board, "");
    buffer_add_text(
        out, "\nErase a chip that is locked, or that holds other firmware or another tag's pictures:\n\n");
    add_command(out, tool->erase, board, "");
    buffer_add_text(out, "\nFlash the bootloader, the tag's image and its identity:\n\n");
    const char *const images[] = {"boot", flashing->wired ? "wired-tag" : "tag"};
    for (size_t i = 0; i < COUNT_OF(images); i++) {
        char *file = xasprintf("%s/%s-%s.hex", flashing->firmware_dir, images[i], board->name);
        add_command(out, tool->program, board, file);
        free(file);
    }
    add_command(out, tool->program, board, flashing->identity_file);
    buffer_add_text(out, "\nThen cycle its power, or the chip stays in debug mode and drains the battery.\n");
    return true;
}
