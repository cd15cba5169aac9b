#include "sim/chip/board.h"

#include <string.h>

#define KIB 1024u
#define NONE SIM_BOARD_NO_PIN

/* The nRF52 DK, the nRF52840 DK and the Solum Newton M3 tag. Pins are in the order of struct sim_board. */
static const struct sim_board boards[] = {
    {
        .name = "nrf52dk",
        .chip = SIM_NRF52832,
        .flash_bytes = 512 * KIB,
        .ram_bytes = 64 * KIB,
        .has_slow_crystal = true,
        .has_inductors = true,
        .panel = {25, 23, 22, 20, 19, 18, NONE, NONE},
        .serial = {6, 8, 5, 7},
        .led = 17,
        .button = 13,
    },
    {
        .name = "nrf52840dk",
        .chip = SIM_NRF52840,
        .flash_bytes = 1024 * KIB,
        .ram_bytes = 256 * KIB,
        .has_slow_crystal = true,
        .has_inductors = true,
        .panel = {47, 45, 44, 43, 42, 40, NONE, NONE},
        .serial = {6, 8, 5, 7},
        .led = 13,
        .button = 11,
    },
    {
        .name = "solum-m3",
        .chip = SIM_NRF52811,
        .flash_bytes = 192 * KIB,
        .ram_bytes = 24 * KIB,
        .panel = {19, 20, 6, 5, 4, 3, 2, 7},
        .serial = {25, 26, NONE, NONE},
        .led = 17,
        .button = 28,
    },
};

/* If the next word is `word`, moves past it and the spaces after it, and returns true. */
static bool skip_word(const char **text, const char *word)
{
    size_t length = strcspn(*text, " ");
    if (length != strlen(word) || memcmp(*text, word, length) != 0)
        return false;
    *text += length + strspn(*text + length, " ");
    return true;
}

static bool parse_modifications(struct sim_board *board, const char *text)
{
    while (*text) {
        if (skip_word(&text, "three-wire"))
            board->three_wire = true;
        else if (skip_word(&text, "crystal"))
            board->has_slow_crystal = true;
        else if (skip_word(&text, "dcdc"))
            board->has_inductors = true;
        else
            return false;
    }
    return true;
}

bool sim_board_parse(struct sim_board *board, const char *description)
{
    for (size_t i = 0; i < sizeof boards / sizeof *boards; i++) {
        if (skip_word(&description, boards[i].name)) {
            *board = boards[i];
            return parse_modifications(board, description);
        }
    }
    return false;
}
