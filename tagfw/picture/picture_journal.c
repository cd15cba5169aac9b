#include "tagfw/picture/picture_journal.h"

#include <string.h>

#include "proto/crc32.h"

#define ENTRY_MAGIC 0x3150u /* "P1": the layout's version is the second byte. */

/* Each has zeros where the other has ones, so a half-written mark is neither. */
#define MARK_STARTED 0x5A5A5A5Au
#define MARK_FINISHED 0xA5A5A5A5u

/* Followed by the later staged records if there are any, by the items that are not yet in this page, and by
 * the CRC-32 of all. Release 1 finds items by their offsets, so it passes over those records. */
struct entry {
    uint16_t magic;
    uint16_t length; /* Without the CRC. */
    uint32_t sequence;
    struct picture_record current;
    struct staged_record staged;
    uint16_t next_page;
    uint16_t refresh;
};

#define RECORDS (1 + PICTURE_MAX_STAGED)
#define LATER_STAGED_BYTES ((PICTURE_MAX_STAGED - 1) * (uint32_t)sizeof(struct staged_record))

_Static_assert(sizeof(struct entry) == 56 && sizeof(struct picture_item) == 10, "the flash layout is fixed");
_Static_assert(sizeof(struct entry) + LATER_STAGED_BYTES + REGION_WORD_BYTES +
                       RECORDS * PICTURE_MAX_ITEMS * sizeof(struct picture_item) <=
                   FLASH_PAGE_BYTES,
               "the longest entry fits a page");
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

/* For a valid entry at this offset. What follows its fixed part is the later staged records, unless a record
 * says that its items are there. */
static struct picture_journal_state state_in(const struct picture_region *region, uint32_t offset,
                                             const struct entry *entry)
{
    struct picture_journal_state state = {entry->current, {entry->staged}, entry->next_page, entry->refresh};
    uint32_t rest = offset + (uint32_t)sizeof *entry;
    if (entry->length >= sizeof *entry + LATER_STAGED_BYTES && entry->current.items_offset != rest &&
        entry->staged.picture.items_offset != rest)
        memcpy(&state.staged[1], region_at(region, rest), LATER_STAGED_BYTES);
    return state;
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
                *journal = (struct picture_journal){state_in(region, page * FLASH_PAGE_BYTES + at, &entry),
                                                    entry.sequence, page, 0};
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

static struct picture_record *record_at(struct picture_journal_state *state, size_t index)
{
    return index == 0 ? &state->current : &state->staged[index - 1].picture;
}

void picture_journal_write(struct picture_journal *journal, const struct picture_region *region,
                           const struct picture_item *items)
{
    struct picture_journal_state *state = &journal->state;
    uint32_t later_bytes = state->staged[1].picture.check ? LATER_STAGED_BYTES : 0;
    uint32_t length = (uint32_t)sizeof(struct entry) + later_bytes, item_bytes = 0;
    for (size_t i = 0; i < RECORDS; i++)
        item_bytes += item_bytes_to_copy(journal, record_at(state, i));
    if (journal->used + length + item_bytes + REGION_WORD_BYTES > FLASH_PAGE_BYTES) {
        journal->page = (journal->page + 1) % PICTURE_JOURNAL_PAGES;
        journal->used = 0;
    }

    uint32_t start = journal->page * FLASH_PAGE_BYTES + journal->used;
    struct picture_bytes copied[RECORDS] = {0};
    for (size_t i = 0; i < RECORDS; i++) {
        struct picture_record *record = record_at(state, i);
        if (item_bytes_to_copy(journal, record) == 0)
            continue;
        copied[i].data =
            (const uint8_t *)(record->items_offset ? picture_journal_items(region, record) : items);
        copied[i].length = record->item_count * (uint32_t)sizeof *items;
        record->items_offset = (uint16_t)(start + length);
        length += items_bytes(record);
    }

    const struct entry entry = {ENTRY_MAGIC,      (uint16_t)length, ++journal->sequence, state->current,
                                state->staged[0], state->next_page, state->refresh};
    struct region_writer writer = {.region = region, .offset = start};
    region_write(&writer, &entry, sizeof entry);
    region_write(&writer, &state->staged[1], later_bytes);
    for (size_t i = 0; i < RECORDS; i++) {
        region_write(&writer, copied[i].data, copied[i].length);
        region_flush(&writer);
    }
    uint32_t crc = crc32_update(0, region_at(region, start), entry.length);
    region_write(&writer, &crc, sizeof crc);
    journal->used += entry.length + sizeof crc;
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
