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

static unsigned count_staged(const struct picture_journal_state *state)
{
    unsigned count = 0;
    while (count < PICTURE_MAX_STAGED && state->staged[count].picture.check)
        count++;
    return count;
}

static void forget_staged(struct picture_journal_state *state, unsigned kept)
{
    for (unsigned i = kept; i < PICTURE_MAX_STAGED; i++)
        state->staged[i] = (struct staged_record){0};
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
    unsigned intact = 0;
    while (intact < PICTURE_MAX_STAGED && is_intact(pictures, &state->staged[intact].picture))
        intact++;
    forget_staged(state, intact);
}

struct picture_state picture_flash_state(const struct picture_flash *pictures)
{
    const struct picture_journal_state *state = &pictures->journal.state;
    struct picture_state result = {
        .current = {state->current.generation, state->current.check},
        .staged_count = count_staged(state),
        .refresh = (enum picture_refresh)state->refresh,
        .has_previous = pictures->previous.check != 0,
        .capacity = capacity(pictures),
    };
    for (unsigned i = 0; i < result.staged_count; i++) {
        const struct staged_record *staged = &state->staged[i];
        result.staged[i] = (struct picture_identity){staged->picture.generation, staged->picture.check};
        result.seconds_left[i] = staged->seconds_left;
    }
    return result;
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

static bool is_in_use(const struct picture_journal_state *state, uint32_t offset, uint32_t length)
{
    for (unsigned i = 0; i < PICTURE_MAX_STAGED; i++)
        if (overlaps(&state->staged[i].picture, offset, length))
            return true;
    return overlaps(&state->current, offset, length);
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
        if (page % pictures->half_pages + pages <= pictures->half_pages && !is_in_use(state, offset, length))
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
    if (!offset && pictures->incoming.staging == PICTURE_REPLACE_STAGED) {
        picture_flash_withdraw(pictures, 0);
        offset = find_free_pages(pictures, pages);
    }
    pictures->incoming.lacks_room = !offset;
    if (!offset)
        return false;
    if (overlaps(&pictures->previous, offset, pages * FLASH_PAGE_BYTES))
        pictures->previous = (struct picture_record){0};
    pictures->incoming.offset = offset;
    pictures->incoming.room = pages * FLASH_PAGE_BYTES;
    pictures->incoming.writer = (struct region_writer){.region = &pictures->region, .offset = offset};
    return true;
}

static void end_incoming(struct picture_flash *pictures)
{
    struct incoming_diff *incoming = &pictures->incoming;
    if (incoming->offset)
        pictures->journal.state.next_page =
            (uint16_t)(pages_for(incoming->writer.offset) - PICTURE_JOURNAL_PAGES);
    incoming->length = incoming->received = incoming->offset = 0;
    incoming->lacks_room = false;
}

enum picture_result picture_flash_begin(struct picture_flash *pictures, uint32_t length,
                                        enum picture_staging staging)
{
    end_incoming(pictures);
    if (length > capacity(pictures))
        return PICTURE_NO_ROOM;
    pictures->incoming.length = length;
    pictures->incoming.staging = staging;
    return PICTURE_OK;
}

/* The room to claim for a diff, judged by its first byte. A merged body is at most as long as the base's body
 * and the diff together. Staged pictures count too, since one may be promoted to be the base meanwhile. */
static uint32_t room_to_expect(const struct picture_flash *pictures, uint8_t first_byte)
{
    const struct picture_journal_state *state = &pictures->journal.state;
    uint32_t length = pictures->incoming.length;
    if (!(first_byte & PICTURE_HAS_BASE) || !(first_byte & PICTURE_HAS_BODY))
        return length;
    uint32_t held = state->current.body_length;
    for (unsigned i = 0; i < PICTURE_MAX_STAGED; i++)
        if (state->staged[i].picture.body_length > held)
            held = state->staged[i].picture.body_length;
    return picture_merge_room(length, held + length);
}

void picture_flash_write(struct picture_flash *pictures, const uint8_t *bytes, size_t length)
{
    struct incoming_diff *incoming = &pictures->incoming;
    if (length == 0 || incoming->lacks_room)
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
    if (pictures->incoming.lacks_room)
        return PICTURE_NO_ROOM;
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

/* The caller saves the state. */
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
}

enum picture_result picture_flash_commit(struct picture_flash *pictures, uint32_t generation)
{
    struct picture_record record = {.generation = generation};
    enum picture_result result = apply_incoming(pictures, &record);
    end_incoming(pictures);
    if (result == PICTURE_OK) {
        make_current(pictures, record);
        forget_staged(&pictures->journal.state, 0);
        save_state(pictures);
    }
    return result;
}

enum picture_result picture_flash_stage(struct picture_flash *pictures, uint32_t generation)
{
    struct picture_journal_state *state = &pictures->journal.state;
    struct picture_record record = {.generation = generation};
    unsigned place = pictures->incoming.staging == PICTURE_KEEP_STAGED ? count_staged(state) : 0;
    enum picture_result result =
        place < PICTURE_MAX_STAGED ? apply_incoming(pictures, &record) : PICTURE_NO_ROOM;
    end_incoming(pictures);
    if (result == PICTURE_OK) {
        forget_staged(state, place);
        state->staged[place].picture = record;
        save_state(pictures);
    }
    return result;
}

bool picture_flash_promote(struct picture_flash *pictures)
{
    struct picture_journal_state *state = &pictures->journal.state;
    if (count_staged(state) == 0)
        return false;
    make_current(pictures, state->staged[0].picture);
    for (unsigned i = 1; i < PICTURE_MAX_STAGED; i++)
        state->staged[i - 1] = state->staged[i];
    forget_staged(state, PICTURE_MAX_STAGED - 1);
    save_state(pictures);
    return true;
}

void picture_flash_withdraw(struct picture_flash *pictures, unsigned kept)
{
    if (count_staged(&pictures->journal.state) <= kept)
        return;
    forget_staged(&pictures->journal.state, kept);
    save_state(pictures);
}

void picture_flash_save_countdowns(struct picture_flash *pictures,
                                   const uint32_t seconds_left[PICTURE_MAX_STAGED])
{
    struct picture_journal_state *state = &pictures->journal.state;
    bool differs = false;
    for (unsigned i = 0; i < count_staged(state); i++) {
        differs |= state->staged[i].seconds_left != seconds_left[i];
        state->staged[i].seconds_left = seconds_left[i];
    }
    if (differs)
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
