/* Records which pictures the picture flash holds, as a log in the region's first two pages. Each entry has
 * the whole state, so a mount needs only the newest valid one. Private to picture_flash.c;
 * docs/picture-flash.md has the layout. The caller owns all memory. */
#pragma once

#include "proto/picture/picture.h"
#include "tagfw/picture/region.h"

#define PICTURE_JOURNAL_PAGES 2u
#define PICTURE_MAX_STAGED 3u

enum picture_refresh {
    PICTURE_REFRESH_DUE,     /* No refresh of the current picture has started. */
    PICTURE_REFRESH_STARTED, /* After a mount this means that the glass is undefined. */
    PICTURE_REFRESH_FINISHED,
};

/* One picture, and where its parts are in the region. All zero when there is none. */
struct picture_record {
    uint32_t generation;
    uint32_t check;
    uint32_t body_offset;
    uint32_t body_length;
    uint16_t items_offset; /* In the journal; 0 until picture_journal_write has put them there. */
    uint16_t item_count;
};

/* All zero when there is none. Written to flash as it is, so its layout is fixed. */
struct staged_record {
    struct picture_record picture;
    uint32_t seconds_left; /* See picture_flash_save_countdowns. */
};

struct picture_journal_state {
    struct picture_record current;
    struct staged_record staged[PICTURE_MAX_STAGED]; /* In the order of their switches, without gaps. */
    uint16_t next_page; /* Where the search for free pages starts, which spreads the wear. */
    uint16_t refresh;   /* An enum picture_refresh. */
};

struct picture_journal {
    struct picture_journal_state state; /* Change it, then call picture_journal_write. */
    uint32_t sequence;                  /* Of the newest entry. */
    uint32_t page;                      /* The page being written: 0 or 1. */
    uint32_t used;                      /* Bytes of that page. */
};

/* Reads the newest state; an empty one when there is none. */
void picture_journal_mount(struct picture_journal *journal, const struct picture_region *region);

/* Writes `journal->state` to flash, erasing at most one page. `items` are those of the record whose
 * items_offset is 0, if there is one. The previous state's items stay readable until the next call. */
void picture_journal_write(struct picture_journal *journal, const struct picture_region *region,
                           const struct picture_item *items);

/* Sets `refresh` to STARTED or FINISHED and writes that to flash, usually as a single word. */
void picture_journal_mark(struct picture_journal *journal, const struct picture_region *region,
                          enum picture_refresh refresh);

static inline const struct picture_item *picture_journal_items(const struct picture_region *region,
                                                               const struct picture_record *record)
{
    return (const struct picture_item *)region_at(region, record->items_offset);
}
