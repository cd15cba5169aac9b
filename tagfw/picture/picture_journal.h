/* The store's state, kept as a log in the region's first two pages. Each entry is the whole state, so the
 * newest whole entry is all that a mount needs. The caller owns all memory. */
#pragma once

#include "proto/picture/picture.h"
#include "tagfw/picture/region.h"

#define PICTURE_JOURNAL_PAGES 2u

enum picture_refresh {
    PICTURE_REFRESH_DUE,     /* The current picture has not been near the glass. */
    PICTURE_REFRESH_STARTED, /* After a mount this means that the glass is undefined. */
    PICTURE_REFRESH_FINISHED,
};

/* Where one picture's parts are. All zero when there is none. */
struct picture_record {
    uint32_t generation;
    uint32_t check;
    uint32_t body_offset;
    uint32_t body_length;
    uint16_t items_offset; /* In the journal; 0 for items that picture_journal_write has yet to put there. */
    uint16_t item_count;
};

/* Kept in flash as it is. */
struct picture_journal_state {
    struct picture_record current;
    struct picture_record staged;
    uint32_t switch_time;
    uint16_t next_page; /* Where the search for free pages starts, which spreads the wear. */
    uint16_t refresh;   /* An enum picture_refresh. */
};

struct picture_journal {
    struct picture_journal_state state; /* Change it, then call picture_journal_write. */
    uint32_t sequence;
    uint32_t page;
    uint32_t used; /* Bytes of that page. */
};

/* Reads the newest state; an empty one when there is none. */
void picture_journal_mount(struct picture_journal *journal, const struct picture_region *region);

/* Makes the state last, erasing at most one page. `items` belong to the slot that has none in flash yet, if
 * there is one. The items that the state before it had stay readable until the next call. */
void picture_journal_write(struct picture_journal *journal, const struct picture_region *region,
                           const struct picture_item *items);

/* Does the same for a state in which only `refresh` changes, to STARTED or FINISHED, mostly in one word. */
void picture_journal_mark(struct picture_journal *journal, const struct picture_region *region,
                          enum picture_refresh refresh);

static inline const struct picture_item *picture_journal_items(const struct picture_region *region,
                                                               const struct picture_record *record)
{
    return (const struct picture_item *)region_at(region, record->items_offset);
}
