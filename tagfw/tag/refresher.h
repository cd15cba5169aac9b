/* Gets the current picture onto the glass, or knows why it cannot and tries again later.
 * The caller owns all memory. */
#pragma once

#include "proto/air/message.h"
#include "tagfw/epd/epd.h"
#include "tagfw/hal/board.h"
#include "tagfw/picture/picture_flash.h"

struct refresher {
    const struct tag_board *board;
    const struct panel *panel;
    struct picture_flash *pictures;
    uint8_t wiring;
    bool due;
    uint8_t error; /* Of enum air_trouble. */
    /* Private. */
    uint8_t flags;
    int8_t celsius_at_try;
    uint16_t millivolts_at_try;
    uint32_t pause_s;
    uint64_t tried_at;
    uint64_t next_check_at;
    struct epd epd;
};

/* Asks for a refresh; `flags` are those of an air command. */
void refresher_request(struct refresher *refresher, uint8_t flags);

/* Starts a refresh if one is due and worth trying. True if `wait` is then to be carried out, with
 * refresher_finish after it. It sets no alarm of its own: a tag wakes often enough anyway. */
bool refresher_begin(struct refresher *refresher, uint64_t now, struct action *wait);
void refresher_finish(struct refresher *refresher);
