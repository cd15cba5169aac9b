#include "proto/panel.h"

#include <string.h>

/* Columns: id, code, controller, width, height, inks, dpi, lowest and highest °C, lowest mV, refresh time in
 * ms, refresh charge in mAs, partial refresh.
 *
 * No charge is published for the black/white/red glass: theirs is the refresh time multiplied by the current
 * of the most similar black/white panel. */
static const struct panel panels[] = {
    {"hink-e0154a139", 1, PANEL_SSD1680, 152, 152, 2, 140, 0, 50, 2500, 3500, 15, true},
    {"hink-e042a90", 2, PANEL_SSD1683, 400, 300, 2, 120, -25, 25, 2500, 5000, 30, true},
    {"hink-e075a41", 3, PANEL_UC8179, 800, 480, 2, 124, 0, 40, 2300, 4500, 100, true},
    {"epd-7in5-hd", 4, PANEL_SSD1677, 880, 528, 2, 137, 0, 50, 2200, 4000, 75, false},
    {"epd-7in3-g", 5, PANEL_FOUR_INK, 800, 480, 4, 127, 0, 40, 2500, 14000, 230, false},
    {"bwr-2in13", 6, PANEL_SSD1680, 122, 250, 3, 130, 0, 40, 2500, 15000, 30, false},
    {"bwr-2in66", 7, PANEL_SSD1680, 152, 296, 3, 125, 0, 40, 2500, 17000, 34, false},
    {"bwr-2in9", 8, PANEL_SSD1680, 128, 296, 3, 112, 0, 40, 2500, 26000, 52, false},
    {"bwr-4in2", 9, PANEL_SSD1683, 400, 300, 3, 120, 0, 40, 2500, 19000, 114, false},
    {"bwr-7in5", 10, PANEL_UC8179, 800, 480, 3, 124, 0, 40, 2300, 21000, 210, false},
};

size_t panel_count(void)
{
    return sizeof panels / sizeof panels[0];
}

const struct panel *panel_at(size_t index)
{
    return &panels[index];
}

const struct panel *panel_by_id(const char *id)
{
    for (size_t i = 0; i < panel_count(); i++)
        if (strcmp(panels[i].id, id) == 0)
            return &panels[i];
    return NULL;
}

const struct panel *panel_by_code(uint8_t code)
{
    for (size_t i = 0; i < panel_count(); i++)
        if (panels[i].code == code)
            return &panels[i];
    return NULL;
}
