/* The panels that Inkrail drives; docs/panels.md describes them. All memory is static. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum panel_controller {
    PANEL_UC8179,
    PANEL_SSD1677,
    PANEL_SSD1683,
    PANEL_SSD1680,
    PANEL_FOUR_INK,
};

/* Flags for what the datasheets leave open about how the glass is wired. They are set when a tag is
 * provisioned. */
enum panel_wiring {
    PANEL_ROWS_REVERSED = 1,   /* For a picture that comes out mirrored top to bottom. */
    PANEL_SOURCES_FROM_S0 = 2, /* SSD1680: for a picture that comes out eight pixels to the right. */
    PANEL_NO_BREAK_LOOP = 4,   /* UC8179: for sound glass that is reported broken. */
};

struct panel {
    const char *id;
    uint8_t code;       /* Names the panel on the air and in a tag's flash; never reused. */
    uint8_t controller; /* An enum panel_controller. */
    /* In pixels, as the controller scans the glass: source lines by gate lines. Every picture is kept this
     * way round. */
    uint16_t width;
    uint16_t height;
    uint8_t inks; /* 2, 3 or 4, counted from the start of enum ink. */
    uint8_t dpi;
    int8_t min_celsius; /* The range in which the glass may be refreshed. */
    int8_t max_celsius;
    uint16_t min_millivolts; /* The lowest supply for a refresh. */
    uint16_t refresh_ms;     /* A full refresh at room temperature. */
    uint16_t refresh_mas;    /* The charge of a full refresh, in milliampere-seconds. */
    bool may_refresh_partially;
};

/* The largest panel. These size the decoder's buffers and are limits of the picture format. */
#define PANEL_MAX_WIDTH 880
#define PANEL_MAX_HEIGHT 528
#define PANEL_MAX_INKS 4

/* A tag gives up on a refresh after this long, and hears nothing meanwhile. The slowest refresh, of freezer
 * glass at -25 °C, takes about 50 s. */
#define PANEL_REFRESH_TIMEOUT_MS 120000

size_t panel_count(void);
/* `index` is less than panel_count(). */
const struct panel *panel_at(size_t index);

/* Both give NULL for an unknown panel. */
const struct panel *panel_by_id(const char *id);
const struct panel *panel_by_code(uint8_t code);

/* Glass that is scanned taller than wide is mounted on its side: pixel (x, y) as a shopper sees it is the
 * scanned pixel (y, height - 1 - x). */
static inline bool panel_is_turned(const struct panel *panel)
{
    return panel->height > panel->width;
}
