/* Gets the current picture onto the glass. When it cannot, it records why and tries again later. The caller
 * owns all memory, sets the first four members, and zeroes the rest. */
#pragma once

#include "proto/air/message.h"
#include "tagfw/epd/epd.h"
#include "tagfw/hal/board.h"
#include "tagfw/picture/picture_flash.h"

struct refresher {
    const struct tag_board *board;
    const struct panel *panel;
    struct picture_flash *pictures;
    uint8_t wiring; /* Of enum panel_wiring. */
    bool due;       /* A refresh has been requested and has not yet succeeded. */
    uint8_t error;  /* Why the last try failed: an enum air_refresh_error. */
    /* Private. */
    uint8_t flags;
    int8_t celsius_at_try; /* The chip's own readings at the last try. */
    uint16_t millivolts_at_try;
    uint32_t pause_s; /* The present pause between tries; 0 before the first failure. */
    uint64_t tried_at;
    uint64_t next_check_at;
    struct epd epd;
};

/* Asks for a refresh. `flags` may have AIR_FORCE and AIR_PARTIAL. */
void refresher_request(struct refresher *refresher, uint8_t flags);

/* Starts a refresh if one is due and may now succeed. If it returns true, carry out `wait` and then call
 * refresher_finish. Call it at every wake-up: it asks for no wake-up of its own to retry. */
bool refresher_begin(struct refresher *refresher, uint64_t now, struct action *wait);
void refresher_finish(struct refresher *refresher);
