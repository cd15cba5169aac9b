#include "sim/epd/spec.h"

#include <string.h>

#include "sim/epd/controller.h"

/* The SSD datasheets allow writes at 20 MHz, but at an even duty cycle that breaks their own data hold
 * time (40 ns; 30 ns on the 7.3" panel). So the hold time sets the limit here. The UC8179's datasheet
 * gives no limits, so its figures are those that other drivers use. */
static const struct controller_spec ssd1677 = {&ssd_family, 1677, 120, 680, 12500000, 2500000};
static const struct controller_spec ssd1680 = {&ssd_family, 1680, 22, 296, 12500000, 2500000};
static const struct controller_spec ssd1683 = {&ssd_family, 1683, 50, 300, 12500000, 2500000};
static const struct controller_spec uc8179 = {&uc_family, 8179, 100, 600, 10000000, 2000000};
static const struct controller_spec unnamed = {&four_ink_family, 0, 200, 480, 16600000, 0};

/* Columns are as in the struct. A current written as a division is the datasheet's greatest charge for a
 * refresh, in mAs, over the refresh time. No current is published for the three-ink panels, so each has
 * that of the most similar two-ink panel. */
static const struct panel_spec panels[] = {
    {"hink-e0154a139", &ssd1680, 152, 152, 2, 8, 0, 50, 2500, 3500, 3500, 15 / 3.5, true},
    {"hink-e042a90", &ssd1683, 400, 300, 2, 0, -25, 25, 2500, 5000, 50000, 300 / 50.0, true},
    {"hink-e075a41", &uc8179, 800, 480, 2, 0, 0, 40, 2300, 4500, 4500, 100 / 4.5, true},
    {"epd-7in5-hd", &ssd1677, 880, 528, 2, 0, 0, 50, 2200, 4000, 4000, 75 / 4.0, false},
    {"epd-7in3-g", &unnamed, 800, 480, 4, 0, 0, 40, 2500, 14000, 40000, 16.2, false},
    {"bwr-2in13", &ssd1680, 122, 250, 3, 0, 0, 40, 2500, 15000, 15000, 2, false},
    {"bwr-2in66", &ssd1680, 152, 296, 3, 8, 0, 40, 2500, 17000, 17000, 2, false},
    {"bwr-2in9", &ssd1680, 128, 296, 3, 0, 0, 40, 2500, 26000, 26000, 2, false},
    {"bwr-4in2", &ssd1683, 400, 300, 3, 0, 0, 40, 2500, 19000, 19000, 6, false},
    {"bwr-7in5", &uc8179, 800, 480, 3, 0, 0, 40, 2300, 21000, 21000, 10, false},
    /* Inkrail has no driver for this one. It is here to replay its vendor's SPI traffic. */
    {"bw-2in13", &ssd1680, 122, 250, 2, 0, 0, 50, 2500, 3500, 3500, 2, true},
};

const struct panel_spec *panel_spec_find(const char *id)
{
    for (size_t i = 0; i < sizeof panels / sizeof panels[0]; i++)
        if (strcmp(panels[i].id, id) == 0)
            return &panels[i];
    return NULL;
}
