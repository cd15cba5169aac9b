/* A tag's pictures in flash: the current one, and up to three that are staged to replace it in turn. A new
 * picture arrives as a diff: call picture_flash_begin, picture_flash_write, and then picture_flash_commit or
 * picture_flash_stage.
 *
 * A power cut during any call leaves the state as it was before the call or as it is after it, and the
 * current picture intact. The caller owns the struct and the flash; docs/picture-flash.md has the layout. */
#pragma once

#include <stdbool.h>

#include "proto/picture/reader.h"
#include "tagfw/picture/picture_journal.h"

#define PICTURE_FLASH_MIN_PAGES 4u /* The journal's two, and one for each of two pictures. */

/* A diff of up to this many bytes is received in RAM, so that a price change erases no page for it. */
#define PICTURE_FLASH_SHORT_DIFF 128u

/* All zero when there is no picture: no picture's check is 0. */
struct picture_identity {
    uint32_t generation;
    uint32_t check;
};

struct picture_state {
    struct picture_identity current;
    struct picture_identity staged[PICTURE_MAX_STAGED]; /* In the order of their switches. */
    uint32_t seconds_left[PICTURE_MAX_STAGED];          /* See picture_flash_save_countdowns. */
    unsigned staged_count;
    enum picture_refresh refresh;
    /* PICTURE_PREVIOUS, the picture still on the glass, can be read, as a partial refresh needs. It can from
     * when a commit or promotion replaces it until a refresh ends or is retried, its flash is reused, or the
     * tag restarts. */
    bool has_previous;
    uint32_t capacity; /* The longest diff that fits, in bytes. The gateway's encoder needs it. */
};

enum picture_choice {
    PICTURE_CURRENT,
    PICTURE_PREVIOUS,
};

/* What a new diff does to the pictures that are staged. */
enum picture_staging {
    PICTURE_REPLACE_STAGED,
    PICTURE_KEEP_STAGED, /* It will be staged behind them. */
};

/* The diff being received. */
struct incoming_diff {
    uint32_t length; /* 0 when there is none. */
    uint32_t received;
    uint32_t offset; /* Of the pages that it has claimed; 0 until it has. */
    uint32_t room;   /* The bytes in those pages. */
    bool lacks_room; /* It found no pages, so the rest of it is ignored. */
    enum picture_staging staging;
    struct region_writer writer;
    uint8_t short_diff[PICTURE_FLASH_SHORT_DIFF];
};

/* Every member is private. It points into itself, so do not move it once it is mounted. */
struct picture_flash {
    struct picture_region region;
    struct picture_geometry geometry;
    uint32_t half_pages; /* The pages after the journal form two halves of this size. */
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

/* Starts to receive a diff of `length` bytes, abandoning any other. Returns PICTURE_OK or PICTURE_NO_ROOM. If
 * the diff needs the pages of staged pictures that it is to replace, those are withdrawn, even if it then
 * fails. If it is to keep them, it ends with PICTURE_NO_ROOM. */
enum picture_result picture_flash_begin(struct picture_flash *pictures, uint32_t length,
                                        enum picture_staging staging);

/* Adds the diff's next bytes, erasing at most one page for every 4096 of them. Bytes past the length, or with
 * no diff begun, make the commit return PICTURE_BAD_DATA. */
void picture_flash_write(struct picture_flash *pictures, const uint8_t *bytes, size_t length);

/* Both apply the diff to the current picture, and decode the result to verify it. The result becomes the
 * current picture and drops the staged ones (commit), or is staged as picture_flash_begin was told (stage). A
 * failure changes no picture. Either way the diff is finished with.
 *
 * A price change seldom erases a page; a diff that adds stamps erases as many as the picture fills. */
enum picture_result picture_flash_commit(struct picture_flash *pictures, uint32_t generation);
enum picture_result picture_flash_stage(struct picture_flash *pictures, uint32_t generation);

/* Makes the first staged picture the current one; false when there is none. A diff being received is not
 * disturbed. */
bool picture_flash_promote(struct picture_flash *pictures);
/* Drops the staged pictures, except the first `kept`. */
void picture_flash_withdraw(struct picture_flash *pictures, unsigned kept);

/* Keeps a number with each staged picture, for the caller to find after a restart. A new picture has 0. It
 * writes only if one differs. */
void picture_flash_save_countdowns(struct picture_flash *pictures,
                                   const uint32_t seconds_left[PICTURE_MAX_STAGED]);

/* Call these around every refresh of the current picture, redraws included. */
void picture_flash_refresh_started(struct picture_flash *pictures);
void picture_flash_refresh_finished(struct picture_flash *pictures);

/* Points `planes` at row `y`, valid until the next call; planes[1] is NULL for glass of two inks. Row 0
 * starts a pass and the others must follow in order, with no other call on `pictures` between them but
 * picture_flash_state. False when there is no such picture or row, and on the last row if the picture
 * fails its check. */
bool picture_flash_row(struct picture_flash *pictures, enum picture_choice choice, uint16_t y,
                       const uint8_t *planes[2]);
