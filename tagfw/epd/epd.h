/* The e-paper display (EPD) driver, for any panel in proto/panel.h. To show a picture, call
 *
 *     epd_wake, epd_load, epd_refresh, the caller's wait for BUSY, epd_finish
 *
 * The caller may stop after any step, whatever that step returned, but must always end with epd_finish.
 * The caller owns all memory; the driver needs one row of the glass on the stack. */
#pragma once

#include "proto/panel.h"
#include "tagfw/hal/panel_bus.h"

enum epd_result {
    EPD_OK,
    EPD_STUCK_BUSY,    /* BUSY did not come to idle in time, or never left it. */
    EPD_LOW_VOLTAGE,   /* The controller finds its supply too low to drive the glass. */
    EPD_GLASS_BROKEN,  /* Only the UC8179 can tell. */
    EPD_SOURCE_FAILED, /* The picture's rows could not be read. */
};

/* Supplies a picture's rows. The driver reads it from top to bottom once or twice, and finishes one pass
 * before it starts another, so that two sources may share a decoder. */
struct epd_source {
    void *context;
    /* Points `planes` at row `y`, laid out as in proto/bitmap.h and valid until the next call. Row 0
     * starts a pass. planes[1] may be left NULL when the row has no colour. False, on any row up to
     * the last, abandons the picture. */
    bool (*row)(void *context, uint16_t y, const uint8_t *planes[2]);
};

struct epd {
    const struct panel_bus *bus;
    const struct panel *panel;
    /* Set by epd_wake, unless the controller cannot be read; the four-ink one never can. */
    bool has_celsius;
    int8_t celsius;
    uint8_t wiring; /* Of enum panel_wiring: 0 after epd_wake, and may be set before epd_load. */
    /* Private. */
    bool partial;
    bool stuck;
    bool booster_on;
};

/* The refresh is over when BUSY is at `idle_level`. */
struct epd_wait {
    bool idle_level;
    uint32_t timeout_ms;
};

/* Fills in `epd`, powers and resets the controller, and reads its sensors. The caller must compare the
 * temperature with the panel's range before going on. Blocks for about 0.1 to 0.3 s. */
enum epd_result epd_wake(struct epd *epd, const struct panel_bus *bus, const struct panel *panel);

/* Writes the controller's RAM; the glass does not change. A NULL `picture` is all white.
 * `shown`, which must be what the glass shows now, asks for a partial refresh; it is ignored on glass
 * that has none and in the cold, and may be NULL. */
enum epd_result epd_load(struct epd *epd, const struct epd_source *picture, const struct epd_source *shown);

/* Starts the refresh, which only an epd_load that answered EPD_OK allows. BUSY is valid on return. */
struct epd_wait epd_refresh(struct epd *epd);

/* Leaves the controller in deep sleep with its supply off. One that is still busy is reset first, and
 * gives EPD_STUCK_BUSY. A refresh has happened only if this answers EPD_OK. */
enum epd_result epd_finish(struct epd *epd);
