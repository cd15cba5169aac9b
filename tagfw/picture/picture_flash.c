#include "tagfw/picture/picture_flash.h"

#include <string.h>

#include "proto/picture/body.h"
#include "proto/picture/diff.h"
#include "proto/picture/script.h"

static uint32_t capacity(const struct picture_flash *pictures)
{
    return pictures->half_pages * FLASH_PAGE_BYTES;
}

static struct picture picture_in(const struct picture_flash *pictures, const struct picture_record *record)
{
    return (struct picture){
        .geometry = pictures->geometry,
        .body = {region_at(&pictures->region, record->body_offset), record->body_length},
        .items = picture_journal_items(&pictures->region, record),
        .item_count = record->item_count,
    };
}

static enum picture_result verify(struct picture_flash *pictures, const struct picture *picture,
                                  uint32_t check)
{
    pictures->reading = NULL;
    enum picture_result result = picture_reader_start(&pictures->reader, picture);
    if (result == PICTURE_OK && picture_reader_finish(&pictures->reader) != check)
        return PICTURE_BAD_DATA;
    return result;
}

static bool is_intact(struct picture_flash *pictures, const struct picture_record *record)
{
    uint32_t journal_end = PICTURE_JOURNAL_PAGES * FLASH_PAGE_BYTES,
             end = journal_end + 2 * capacity(pictures);
    if (record->body_offset < journal_end || record->body_offset > end ||
        record->body_length > end - record->body_offset || record->items_offset % REGION_WORD_BYTES ||
        record->items_offset + record->item_count * sizeof(struct picture_item) > journal_end)
        return false;
    struct picture picture = picture_in(pictures, record);
    return verify(pictures, &picture, record->check) == PICTURE_OK;
}

static void forget_staged(struct picture_journal_state *state)
{
    state->staged = (struct picture_record){0};
    state->switch_time = 0;
}

void picture_flash_mount(struct picture_flash *pictures, const struct flash *flash, uint32_t address,
                         uint32_t pages, const struct panel *panel)
{
    memset(pictures, 0, sizeof *pictures);
    pictures->region = (struct picture_region){flash, address};
    pictures->geometry = picture_geometry_of(panel);
    pictures->half_pages = (pages - PICTURE_JOURNAL_PAGES) / 2;
    picture_journal_mount(&pictures->journal, &pictures->region);
    struct picture_journal_state *state = &pictures->journal.state;
    if (state->current.check && !is_intact(pictures, &state->current)) {
        state->current = (struct picture_record){0};
        state->refresh = PICTURE_REFRESH_DUE;
    }
    if (!is_intact(pictures, &state->staged))
        forget_staged(state);
}

struct picture_state picture_flash_state(const struct picture_flash *pictures)
{
    const struct picture_journal_state *state = &pictures->journal.state;
    return (struct picture_state){
        .current = {state->current.generation, state->current.check},
        .staged = {state->staged.generation, state->staged.check},
        .switch_time = state->switch_time,
        .refresh = (enum picture_refresh)state->refresh,
        .has_previous = pictures->previous.check != 0,
        .capacity = capacity(pictures),
    };
}

/* The journal does not record the previous picture, so that is lost when the page with its items is
 * erased. */
static void journal_changed(struct picture_flash *pictures, uint32_t page_before)
{
    uint32_t page = pictures->journal.page;
    if (page != page_before && pictures->previous.item_count &&
        pictures->previous.items_offset / FLASH_PAGE_BYTES == page)
        pictures->previous = (struct picture_record){0};
    pictures->reading = NULL;
}

static void save_state(struct picture_flash *pictures)
{
    uint32_t page = pictures->journal.page;
    picture_journal_write(&pictures->journal, &pictures->region, pictures->new_items);
    journal_changed(pictures, page);
}

static bool overlaps(const struct picture_record *record, uint32_t offset, uint32_t length)
{
    return record->body_offset < offset + length && offset < record->body_offset + record->body_length;
}

/* Returns the offset of a free run of pages, or 0. No run crosses from one half to the other, so the half
 * without the current picture can always hold a diff of the full capacity. */
static uint32_t find_free_pages(const struct picture_flash *pictures, uint32_t pages)
{
    const struct picture_journal_state *state = &pictures->journal.state;
    for (uint32_t i = 0; i < 2 * pictures->half_pages; i++) {
        uint32_t page = (state->next_page + i) % (2 * pictures->half_pages);
        uint32_t offset = (PICTURE_JOURNAL_PAGES + page) * FLASH_PAGE_BYTES,
                 length = pages * FLASH_PAGE_BYTES;
        if (page % pictures->half_pages + pages <= pictures->half_pages &&
            !overlaps(&state->current, offset, length) && !overlaps(&state->staged, offset, length))
            return offset;
    }
    return 0;
}

static uint32_t pages_for(uint32_t bytes)
{
    return (bytes + FLASH_PAGE_BYTES - 1) / FLASH_PAGE_BYTES;
}

/* Gives the incoming diff pages for `bytes`, or for the capacity if that is less. */
static bool claim_pages(struct picture_flash *pictures, uint32_t bytes)
{
    uint32_t pages = pages_for(bytes < capacity(pictures) ? bytes : capacity(pictures));
    uint32_t offset = find_free_pages(pictures, pages);
    if (!offset) {
        picture_flash_withdraw(pictures);
        offset = find_free_pages(pictures, pages);
    }
    if (overlaps(&pictures->previous, offset, pages * FLASH_PAGE_BYTES))
        pictures->previous = (struct picture_record){0};
    pictures->incoming.offset = offset;
    pictures->incoming.room = pages * FLASH_PAGE_BYTES;
    pictures->incoming.writer = (struct region_writer){.region = &pictures->region, .offset = offset};
    return offset != 0;
}

static void end_incoming(struct picture_flash *pictures)
{
    struct incoming_diff *incoming = &pictures->incoming;
    if (incoming->offset)
        pictures->journal.state.next_page =
            (uint16_t)(pages_for(incoming->writer.offset) - PICTURE_JOURNAL_PAGES);
    incoming->length = incoming->received = incoming->offset = 0;
}

enum picture_result picture_flash_begin(struct picture_flash *pictures, uint32_t length)
{
    end_incoming(pictures);
    if (length > capacity(pictures))
        return PICTURE_NO_ROOM;
    pictures->incoming.length = length;
    return PICTURE_OK;
}

/* The room to claim for a diff, judged by its first byte. A merged body is at most as long as the base's body
 * and the diff together. The staged picture counts too, since it may be promoted to be the base meanwhile. */
static uint32_t room_to_expect(const struct picture_flash *pictures, uint8_t first_byte)
{
    const struct picture_journal_state *state = &pictures->journal.state;
    uint32_t length = pictures->incoming.length;
    if (!(first_byte & PICTURE_HAS_BASE) || !(first_byte & PICTURE_HAS_BODY))
        return length;
    uint32_t held = state->current.body_length > state->staged.body_length ? state->current.body_length
                                                                           : state->staged.body_length;
    return picture_merge_room(length, held + length);
}

void picture_flash_write(struct picture_flash *pictures, const uint8_t *bytes, size_t length)
{
    struct incoming_diff *incoming = &pictures->incoming;
    if (length == 0)
        return;
    if (length > incoming->length - incoming->received) {
        end_incoming(pictures);
    } else if (incoming->length <= sizeof incoming->short_diff) {
        memcpy(incoming->short_diff + incoming->received, bytes, length);
        incoming->received += (uint32_t)length;
    } else if (incoming->offset || claim_pages(pictures, room_to_expect(pictures, bytes[0]))) {
        region_write(&incoming->writer, bytes, length);
        incoming->received += (uint32_t)length;
    }
}

static void write_merged(void *writer, const uint8_t *bytes, size_t length)
{
    region_write(writer, bytes, length);
}

/* Puts the new picture's body in flash, unless it is there already, and puts its place in `record`. */
static enum picture_result place_body(struct picture_flash *pictures, const struct picture_diff *diff,
                                      struct picture_bytes held, struct picture_record *record)
{
    struct incoming_diff *incoming = &pictures->incoming;
    enum picture_result result = picture_merge_body(diff->body, held, NULL, &record->body_length);
    if (result != PICTURE_OK)
        return result;
    /* A whole diff that was received in flash already contains the body. */
    if (incoming->offset && !diff->base_check) {
        record->body_offset = (uint32_t)(diff->body.data - region_at(&pictures->region, 0));
        return PICTURE_OK;
    }
    if (!incoming->offset && !claim_pages(pictures, record->body_length))
        return PICTURE_NO_ROOM;
    if (incoming->writer.offset + record->body_length > incoming->offset + incoming->room)
        return PICTURE_NO_ROOM;
    record->body_offset = incoming->writer.offset;
    picture_merge_body(diff->body, held, &(struct picture_sink){write_merged, &incoming->writer},
                       &record->body_length);
    region_flush(&incoming->writer);
    return PICTURE_OK;
}

static bool parse_incoming(struct picture_flash *pictures, struct picture_diff *diff)
{
    struct incoming_diff *incoming = &pictures->incoming;
    if (incoming->received != incoming->length)
        return false;
    if (!incoming->offset)
        return picture_parse_diff((struct picture_bytes){incoming->short_diff, incoming->length}, diff);
    region_flush(&incoming->writer);
    return picture_parse_diff(
        (struct picture_bytes){region_at(&pictures->region, incoming->offset), incoming->length}, diff);
}

/* Leaves the new picture's items in `new_items`. */
static enum picture_result apply_incoming(struct picture_flash *pictures, struct picture_record *record)
{
    static const struct picture_record no_base;
    struct picture_diff diff;
    if (!parse_incoming(pictures, &diff))
        return PICTURE_BAD_DATA;
    const struct picture_record *base_record = diff.base_check ? &pictures->journal.state.current : &no_base;
    if (diff.base_check != base_record->check)
        return PICTURE_WRONG_BASE;

    record->check = diff.check;
    record->body_offset = base_record->body_offset;
    record->body_length = base_record->body_length;
    enum picture_result result = PICTURE_OK;
    if (diff.body.length)
        result = place_body(pictures, &diff, picture_in(pictures, base_record).body, record);
    if (result != PICTURE_OK)
        return result;

    struct picture base = picture_in(pictures, base_record), picture = picture_in(pictures, record);
    result = picture_run_script(diff.script, &base, &picture, pictures->new_items);
    record->item_count = (uint16_t)picture.item_count;
    return result == PICTURE_OK ? verify(pictures, &picture, diff.check) : result;
}

static void make_current(struct picture_flash *pictures, struct picture_record record)
{
    struct picture_journal_state *state = &pictures->journal.state;
    /* `previous` follows the glass: the old picture if it was drawn, unknown if its refresh did not finish,
     * and unchanged if no refresh started. */
    if (state->refresh == PICTURE_REFRESH_FINISHED)
        pictures->previous = state->current;
    else if (state->refresh == PICTURE_REFRESH_STARTED)
        pictures->previous = (struct picture_record){0};
    state->current = record;
    state->refresh = PICTURE_REFRESH_DUE;
    forget_staged(state);
    save_state(pictures);
}

enum picture_result picture_flash_commit(struct picture_flash *pictures, uint32_t generation)
{
    struct picture_record record = {.generation = generation};
    enum picture_result result = apply_incoming(pictures, &record);
    end_incoming(pictures);
    if (result == PICTURE_OK)
        make_current(pictures, record);
    return result;
}

enum picture_result picture_flash_stage(struct picture_flash *pictures, uint32_t generation,
                                        uint32_t switch_time)
{
    struct picture_record record = {.generation = generation};
    enum picture_result result = apply_incoming(pictures, &record);
    end_incoming(pictures);
    if (result == PICTURE_OK) {
        pictures->journal.state.staged = record;
        pictures->journal.state.switch_time = switch_time;
        save_state(pictures);
    }
    return result;
}

bool picture_flash_promote(struct picture_flash *pictures)
{
    if (!pictures->journal.state.staged.check)
        return false;
    make_current(pictures, pictures->journal.state.staged);
    return true;
}

void picture_flash_withdraw(struct picture_flash *pictures)
{
    if (!pictures->journal.state.staged.check)
        return;
    forget_staged(&pictures->journal.state);
    save_state(pictures);
}

static void mark_refresh(struct picture_flash *pictures, enum picture_refresh refresh)
{
    uint32_t page = pictures->journal.page;
    /* Only the first try at a refresh starts from the previous picture. */
    if (refresh != PICTURE_REFRESH_STARTED || pictures->journal.state.refresh != PICTURE_REFRESH_DUE)
        pictures->previous = (struct picture_record){0};
    if (pictures->journal.state.refresh == refresh)
        return;
    picture_journal_mark(&pictures->journal, &pictures->region, refresh);
    journal_changed(pictures, page);
}

void picture_flash_refresh_started(struct picture_flash *pictures)
{
    mark_refresh(pictures, PICTURE_REFRESH_STARTED);
}

void picture_flash_refresh_finished(struct picture_flash *pictures)
{
    mark_refresh(pictures, PICTURE_REFRESH_FINISHED);
}

bool picture_flash_row(struct picture_flash *pictures, enum picture_choice choice, uint16_t y,
                       const uint8_t *planes[2])
{
    const struct picture_record *record =
        choice == PICTURE_CURRENT ? &pictures->journal.state.current : &pictures->previous;
    if (y == 0) {
        struct picture picture = picture_in(pictures, record);
        pictures->reading = picture_reader_start(&pictures->reader, &picture) == PICTURE_OK ? record : NULL;
        pictures->next_row = 0;
    }
    if (pictures->reading != record || y != pictures->next_row ||
        !picture_reader_next(&pictures->reader, planes))
        return false;
    return ++pictures->next_row < pictures->geometry.height ||
           picture_reader_finish(&pictures->reader) == record->check;
}
