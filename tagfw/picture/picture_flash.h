/* A tag's pictures in flash: the current one, and perhaps one staged to replace it at a set time.
 *
 * A power cut during any call leaves the state as it was before the call or as it is after it, and the
 * current picture whole. The caller owns the struct and the flash; docs/picture-format.md has the layout. */
#pragma once

#include <stdbool.h>

#include "proto/picture/reader.h"
#include "tagfw/picture/picture_journal.h"

#define PICTURE_FLASH_MIN_PAGES 4u

/* An update up to this long waits for its commit in RAM, so a price change costs no page. */
#define PICTURE_FLASH_SHORT_DIFF 128u

/* All zero when there is no picture: no picture's check is 0. */
struct picture_identity {
    uint32_t generation;
    uint32_t check;
};

struct picture_state {
    struct picture_identity current;
    struct picture_identity staged;
    uint32_t switch_time; /* The staged picture's, as the caller gave it. */
    enum picture_refresh refresh;
    /* The picture that is still on the glass can be read: a commit or promotion replaced it since the
     * mount, and no refresh has finished or been abandoned since. */
    bool has_previous;
    uint32_t capacity; /* The longest update, in bytes. The gateway's encoder needs it. */
};

enum picture_choice {
    PICTURE_CURRENT,
    PICTURE_PREVIOUS,
};

/* The update being taken. */
struct incoming_diff {
    uint32_t length; /* 0 when there is none. */
    uint32_t received;
    uint32_t offset; /* Of the pages that it has claimed; 0 until it has. */
    uint32_t room;
    struct region_writer writer;
    uint8_t short_diff[PICTURE_FLASH_SHORT_DIFF];
};

/* Every member is private. A mounted store must not be moved. */
struct picture_flash {
    struct picture_region region;
    struct picture_geometry geometry;
    uint32_t half_pages;
    struct picture_journal journal;
    struct picture_record previous;
    struct incoming_diff incoming;
    struct picture_item new_items[PICTURE_MAX_ITEMS];
    const struct picture_record *reading; /* NULL between passes. */
    uint32_t next_row;
    struct picture_reader reader;
};

/* Finds and verifies what the region holds, writing nothing. A region that is blank, or holds anything
 * else, mounts as empty. `address` is a page's, and `pages` at least PICTURE_FLASH_MIN_PAGES. */
void picture_flash_mount(struct picture_flash *pictures, const struct flash *flash, uint32_t address,
                         uint32_t pages, const struct panel *panel);

struct picture_state picture_flash_state(const struct picture_flash *pictures);

/* Starts to take an update of `length` bytes, abandoning any other. Answers PICTURE_OK or PICTURE_NO_ROOM.
 * Taking an update withdraws the staged picture when nothing else makes room, even if it then fails. */
enum picture_result picture_flash_begin(struct picture_flash *pictures, uint32_t length);

/* Takes the update's next bytes, erasing at most one page for every 4096 of them. Bytes past the length,
 * or with no update begun, make the commit answer PICTURE_BAD_DATA. */
void picture_flash_write(struct picture_flash *pictures, const uint8_t *bytes, size_t length);

/* Both apply the update to the current picture and decode the result to verify it, and both end the update
 * whatever they answer. A failure leaves the state alone; success drops any picture staged before. A price
 * change seldom erases a page; an update that adds stamps erases as many as the picture fills. */
enum picture_result picture_flash_commit(struct picture_flash *pictures, uint32_t generation);
enum picture_result picture_flash_stage(struct picture_flash *pictures, uint32_t generation,
                                        uint32_t switch_time);

/* Makes the staged picture the current one; false when there is none. An update being taken goes on. */
bool picture_flash_promote(struct picture_flash *pictures);
void picture_flash_withdraw(struct picture_flash *pictures);

/* Call these around every refresh of the current picture, redraws included. */
void picture_flash_refresh_started(struct picture_flash *pictures);
void picture_flash_refresh_finished(struct picture_flash *pictures);

/* Points `planes` at row `y`, valid until the next call; planes[1] is NULL for glass of two inks. Row 0
 * starts a pass and the others must follow in order, with no other call on the store between them but
 * picture_flash_state. False when there is no such picture or row, and on the last row if the picture
 * fails its check. */
bool picture_flash_row(struct picture_flash *pictures, enum picture_choice choice, uint16_t y,
                       const uint8_t *planes[2]);
