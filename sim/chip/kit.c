#include "sim/chip/kit.h"

#include <string.h>

#define KIB 1024u
#define NONE SIM_KIT_NO_PIN

/* The nRF52 DK, the nRF52840 DK and the Solum Newton M3 tag. Pins are in the order of struct sim_board. */
static const struct sim_kit kits[] = {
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
static bool take_word(const char **text, const char *word)
{
    size_t length = strcspn(*text, " ");
    if (length != strlen(word) || memcmp(*text, word, length) != 0)
        return false;
    *text += length + strspn(*text + length, " ");
    return true;
}

static bool take_refits(struct sim_kit *kit, const char *text)
{
    while (*text) {
        if (take_word(&text, "three-wire"))
            kit->three_wire = true;
        else if (take_word(&text, "crystal"))
            kit->has_slow_crystal = true;
        else if (take_word(&text, "dcdc"))
            kit->has_inductors = true;
        else
            return false;
    }
    return true;
}

bool sim_kit_parse(struct sim_kit *kit, const char *description)
{
    for (size_t i = 0; i < sizeof kits / sizeof *kits; i++) {
        if (take_word(&description, kits[i].name)) {
            *kit = kits[i];
            return take_refits(kit, description);
        }
    }
    return false;
}
