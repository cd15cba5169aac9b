#include "tagfw/picture/picture_journal.h"

#include <string.h>

#include "proto/crc32.h"

#define ENTRY_MAGIC 0x3150u /* "P1": the layout's version is the second byte. */

/* Each has zeros where the other has ones, so a half-written mark is neither. */
#define MARK_STARTED 0x5A5A5A5Au
#define MARK_FINISHED 0xA5A5A5A5u

/* Followed by the items that are not yet in this page, and by the CRC-32 of both. */
struct entry {
    uint16_t magic;
    uint16_t length; /* Without the CRC. */
    uint32_t sequence;
    struct picture_journal_state state;
};

_Static_assert(sizeof(struct entry) == 56 && sizeof(struct picture_item) == 10, "the flash layout is fixed");
_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "the flash layout is little-endian");

static uint32_t items_bytes(const struct picture_record *record)
{
    uint32_t bytes = record->item_count * (uint32_t)sizeof(struct picture_item);
    return (bytes + REGION_WORD_BYTES - 1) / REGION_WORD_BYTES * REGION_WORD_BYTES;
}

static uint32_t word_at(const uint8_t *bytes)
{
    uint32_t word;
    memcpy(&word, bytes, sizeof word);
    return word;
}

static bool read_entry(const uint8_t *bytes, uint32_t room, struct entry *entry)
{
    if (room < sizeof *entry)
        return false;
    memcpy(entry, bytes, sizeof *entry);
    return entry->magic == ENTRY_MAGIC && entry->length >= sizeof *entry &&
           entry->length % REGION_WORD_BYTES == 0 && entry->length + REGION_WORD_BYTES <= room &&
           crc32_update(0, bytes, entry->length) == word_at(bytes + entry->length);
}

static void replay_page(struct picture_journal *journal, const struct picture_region *region, uint32_t page)
{
    const uint8_t *bytes = region_at(region, page * FLASH_PAGE_BYTES);
    bool is_newest = false;
    for (uint32_t at = 0; at < FLASH_PAGE_BYTES; at += REGION_WORD_BYTES) {
        uint32_t word = word_at(bytes + at);
        struct entry entry;
        if (word == MARK_STARTED || word == MARK_FINISHED) {
            if (is_newest)
                journal->state.refresh =
                    word == MARK_STARTED ? PICTURE_REFRESH_STARTED : PICTURE_REFRESH_FINISHED;
        } else if (read_entry(bytes + at, FLASH_PAGE_BYTES - at, &entry)) {
            is_newest = entry.sequence > journal->sequence;
            if (is_newest)
                *journal = (struct picture_journal){entry.state, entry.sequence, page, 0};
            at += entry.length;
        } else {
            return;
        }
    }
}

void picture_journal_mount(struct picture_journal *journal, const struct picture_region *region)
{
    *journal = (struct picture_journal){.page = PICTURE_JOURNAL_PAGES - 1};
    for (uint32_t page = 0; page < PICTURE_JOURNAL_PAGES; page++)
        replay_page(journal, region, page);
    /* Treat the page as full, so that the next write erases the other. A word whose write was cut short can
     * read as erased, and must not be written again. */
    journal->used = FLASH_PAGE_BYTES;
}

/* An entry may only refer to items in its own page, since the other page is the next to be erased. This gives
 * the bytes that must be copied there for this record. */
static uint32_t item_bytes_to_copy(const struct picture_journal *journal, const struct picture_record *record)
{
    bool in_page = record->items_offset != 0 && record->items_offset / FLASH_PAGE_BYTES == journal->page;
    return in_page ? 0 : items_bytes(record);
}

static uint32_t entry_length(const struct picture_journal *journal)
{
    return (uint32_t)sizeof(struct entry) + item_bytes_to_copy(journal, &journal->state.current) +
           item_bytes_to_copy(journal, &journal->state.staged);
}

void picture_journal_write(struct picture_journal *journal, const struct picture_region *region,
                           const struct picture_item *items)
{
    if (journal->used + entry_length(journal) + REGION_WORD_BYTES > FLASH_PAGE_BYTES) {
        journal->page = (journal->page + 1) % PICTURE_JOURNAL_PAGES;
        journal->used = 0;
    }
    uint32_t start = journal->page * FLASH_PAGE_BYTES + journal->used;
    struct entry entry = {ENTRY_MAGIC, sizeof entry, ++journal->sequence, journal->state};
    struct picture_record *records[] = {&entry.state.current, &entry.state.staged};
    struct picture_bytes copied[2] = {0};
    for (size_t i = 0; i < 2; i++) {
        if (item_bytes_to_copy(journal, records[i]) == 0)
            continue;
        copied[i].data =
            (const uint8_t *)(records[i]->items_offset ? picture_journal_items(region, records[i]) : items);
        copied[i].length = records[i]->item_count * (uint32_t)sizeof *items;
        records[i]->items_offset = (uint16_t)(start + entry.length);
        entry.length += items_bytes(records[i]);
    }

    struct region_writer writer = {.region = region, .offset = start};
    region_write(&writer, &entry, sizeof entry);
    for (size_t i = 0; i < 2; i++) {
        region_write(&writer, copied[i].data, copied[i].length);
        region_flush(&writer);
    }
    uint32_t crc = crc32_update(0, region_at(region, start), entry.length);
    region_write(&writer, &crc, sizeof crc);
    journal->used += entry.length + sizeof crc;
    journal->state = entry.state;
}

void picture_journal_mark(struct picture_journal *journal, const struct picture_region *region,
                          enum picture_refresh refresh)
{
    uint32_t mark = refresh == PICTURE_REFRESH_STARTED ? MARK_STARTED : MARK_FINISHED;
    journal->state.refresh = refresh;
    if (journal->used == FLASH_PAGE_BYTES) {
        picture_journal_write(journal, region, NULL);
        return;
    }
    struct region_writer writer = {.region = region,
                                   .offset = journal->page * FLASH_PAGE_BYTES + journal->used};
    region_write(&writer, &mark, sizeof mark);
    journal->used += sizeof mark;
}
