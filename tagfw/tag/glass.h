/* Gets the current picture onto the glass, or knows why it cannot and tries again later.
 * The caller owns all memory. */
#pragma once

#include "proto/air/message.h"
#include "tagfw/epd/epd.h"
#include "tagfw/hal/board.h"
#include "tagfw/picture/picture_flash.h"

struct glass {
    const struct tag_board *board;
    const struct panel *panel;
    struct picture_flash *pictures;
    uint8_t wiring;
    bool due;
    uint8_t trouble; /* Of enum air_trouble. */
    /* Private. */
    uint8_t flags;
    int8_t celsius_then;
    uint16_t millivolts_then;
    uint32_t pause_s;
    uint64_t tried_at;
    uint64_t look_at;
    struct epd epd;
};

/* Asks for a refresh; `flags` are those of an air command. */
void glass_request(struct glass *glass, uint8_t flags);

/* Starts a refresh if one is due and worth trying. True if `wait` is then to be carried out, with
 * glass_finish after it. It sets no alarm of its own: a tag wakes often enough anyway. */
bool glass_begin(struct glass *glass, uint64_t now, struct action *wait);
void glass_finish(struct glass *glass);
