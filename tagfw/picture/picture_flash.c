#include "tagfw/picture/picture_flash.h"

#include <string.h>

#include "proto/picture/body.h"
#include "proto/picture/diff.h"
#include "proto/picture/script.h"

static uint32_t capacity(const struct picture_flash *store)
{
    return store->half_pages * FLASH_PAGE_BYTES;
}

static struct picture picture_in(const struct picture_flash *store, const struct journal_slot *slot)
{
    return (struct picture){
        .geometry = store->geometry,
        .body = {region_at(&store->region, slot->body_offset), slot->body_length},
        .items = journal_items(&store->region, slot),
        .item_count = slot->item_count,
    };
}

static enum picture_result verify(struct picture_flash *store, const struct picture *picture, uint32_t check)
{
    store->reading = NULL;
    enum picture_result result = picture_reader_start(&store->reader, picture);
    if (result == PICTURE_OK && picture_reader_finish(&store->reader) != check)
        return PICTURE_BAD_DATA;
    return result;
}

static bool is_intact(struct picture_flash *store, const struct journal_slot *slot)
{
    uint32_t journal_end = JOURNAL_PAGES * FLASH_PAGE_BYTES, end = journal_end + 2 * capacity(store);
    if (slot->body_offset < journal_end || slot->body_offset > end ||
        slot->body_length > end - slot->body_offset || slot->items_offset % REGION_WORD_BYTES ||
        slot->items_offset + slot->item_count * sizeof(struct picture_item) > journal_end)
        return false;
    struct picture picture = picture_in(store, slot);
    return verify(store, &picture, slot->check) == PICTURE_OK;
}

static void forget_staged(struct journal_state *state)
{
    state->staged = (struct journal_slot){0};
    state->switch_time = 0;
}

void picture_flash_mount(struct picture_flash *store, const struct flash *flash, uint32_t address,
                         uint32_t pages, const struct panel *panel)
{
    memset(store, 0, sizeof *store);
    store->region = (struct picture_region){flash, address};
    store->geometry = picture_geometry_of(panel);
    store->half_pages = (pages - JOURNAL_PAGES) / 2;
    journal_mount(&store->journal, &store->region);
    struct journal_state *state = &store->journal.state;
    if (state->current.check && !is_intact(store, &state->current)) {
        state->current = (struct journal_slot){0};
        state->refresh = PICTURE_REFRESH_DUE;
    }
    if (!is_intact(store, &state->staged))
        forget_staged(state);
}

struct picture_state picture_flash_state(const struct picture_flash *store)
{
    const struct journal_state *state = &store->journal.state;
    return (struct picture_state){
        .current = {state->current.generation, state->current.check},
        .staged = {state->staged.generation, state->staged.check},
        .switch_time = state->switch_time,
        .refresh = (enum picture_refresh)state->refresh,
        .has_previous = store->previous.check != 0,
        .capacity = capacity(store),
    };
}

/* The previous picture is not in the state, so it goes when the journal comes round to its items. */
static void journal_changed(struct picture_flash *store, uint32_t page_before)
{
    uint32_t page = store->journal.page;
    if (page != page_before && store->previous.item_count &&
        store->previous.items_offset / FLASH_PAGE_BYTES == page)
        store->previous = (struct journal_slot){0};
    store->reading = NULL;
}

static void save_state(struct picture_flash *store)
{
    uint32_t page = store->journal.page;
    journal_write(&store->journal, &store->region, store->new_items);
    journal_changed(store, page);
}

static bool overlaps(const struct journal_slot *slot, uint32_t offset, uint32_t length)
{
    return slot->body_offset < offset + length && offset < slot->body_offset + slot->body_length;
}

/* No run of pages crosses from one half to the other, so the half without the current picture is always
 * there for an update of the full capacity. */
static uint32_t find_free_pages(const struct picture_flash *store, uint32_t pages)
{
    const struct journal_state *state = &store->journal.state;
    for (uint32_t i = 0; i < 2 * store->half_pages; i++) {
        uint32_t page = (state->next_page + i) % (2 * store->half_pages);
        uint32_t offset = (JOURNAL_PAGES + page) * FLASH_PAGE_BYTES, length = pages * FLASH_PAGE_BYTES;
        if (page % store->half_pages + pages <= store->half_pages &&
            !overlaps(&state->current, offset, length) && !overlaps(&state->staged, offset, length))
            return offset;
    }
    return 0;
}

static uint32_t pages_for(uint32_t bytes)
{
    return (bytes + FLASH_PAGE_BYTES - 1) / FLASH_PAGE_BYTES;
}

/* Gives the intake room for `bytes`, or for the capacity if that is less. */
static bool claim_pages(struct picture_flash *store, uint32_t bytes)
{
    uint32_t pages = pages_for(bytes < capacity(store) ? bytes : capacity(store));
    uint32_t offset = find_free_pages(store, pages);
    if (!offset) {
        picture_flash_withdraw(store);
        offset = find_free_pages(store, pages);
    }
    if (overlaps(&store->previous, offset, pages * FLASH_PAGE_BYTES))
        store->previous = (struct journal_slot){0};
    store->intake.offset = offset;
    store->intake.room = pages * FLASH_PAGE_BYTES;
    store->intake.writer = (struct region_writer){.region = &store->region, .offset = offset};
    return offset != 0;
}

static void end_intake(struct picture_flash *store)
{
    struct picture_intake *intake = &store->intake;
    if (intake->offset)
        store->journal.state.next_page = (uint16_t)(pages_for(intake->writer.offset) - JOURNAL_PAGES);
    intake->length = intake->received = intake->offset = 0;
}

enum picture_result picture_flash_begin(struct picture_flash *store, uint32_t length)
{
    end_intake(store);
    if (length > capacity(store))
        return PICTURE_NO_ROOM;
    store->intake.length = length;
    return PICTURE_OK;
}

/* A merged body is at most the base's and the update together. The staged picture may become the base. */
static uint32_t room_to_expect(const struct picture_flash *store, uint8_t first_byte)
{
    const struct journal_state *state = &store->journal.state;
    uint32_t length = store->intake.length;
    if (!(first_byte & PICTURE_HAS_BASE) || !(first_byte & PICTURE_HAS_BODY))
        return length;
    uint32_t held = state->current.body_length > state->staged.body_length ? state->current.body_length
                                                                           : state->staged.body_length;
    return picture_merge_room(length, held + length);
}

void picture_flash_write(struct picture_flash *store, const uint8_t *bytes, size_t length)
{
    struct picture_intake *intake = &store->intake;
    if (length == 0)
        return;
    if (length > intake->length - intake->received) {
        end_intake(store);
    } else if (intake->length <= sizeof intake->short_diff) {
        memcpy(intake->short_diff + intake->received, bytes, length);
        intake->received += (uint32_t)length;
    } else if (intake->offset || claim_pages(store, room_to_expect(store, bytes[0]))) {
        region_write(&intake->writer, bytes, length);
        intake->received += (uint32_t)length;
    }
}

static void write_merged(void *writer, const uint8_t *bytes, size_t length)
{
    region_write(writer, bytes, length);
}

/* Puts the new picture's body in flash, unless it is there already, and notes the place in `slot`. */
static enum picture_result place_body(struct picture_flash *store, const struct picture_diff *diff,
                                      struct picture_bytes held, struct journal_slot *slot)
{
    struct picture_intake *intake = &store->intake;
    enum picture_result result = picture_merge_body(diff->body, held, NULL, &slot->body_length);
    if (result != PICTURE_OK)
        return result;
    if (intake->offset && !diff->base_check) {
        slot->body_offset = (uint32_t)(diff->body.data - region_at(&store->region, 0));
        return PICTURE_OK;
    }
    if (!intake->offset && !claim_pages(store, slot->body_length))
        return PICTURE_NO_ROOM;
    if (intake->writer.offset + slot->body_length > intake->offset + intake->room)
        return PICTURE_NO_ROOM;
    slot->body_offset = intake->writer.offset;
    picture_merge_body(diff->body, held, &(struct picture_sink){write_merged, &intake->writer},
                       &slot->body_length);
    region_flush(&intake->writer);
    return PICTURE_OK;
}

static bool parse_intake(struct picture_flash *store, struct picture_diff *diff)
{
    struct picture_intake *intake = &store->intake;
    if (intake->received != intake->length)
        return false;
    if (!intake->offset)
        return picture_parse_diff((struct picture_bytes){intake->short_diff, intake->length}, diff);
    region_flush(&intake->writer);
    return picture_parse_diff(
        (struct picture_bytes){region_at(&store->region, intake->offset), intake->length}, diff);
}

/* Leaves the new picture's items in store->new_items. */
static enum picture_result apply_intake(struct picture_flash *store, struct journal_slot *slot)
{
    static const struct journal_slot no_base;
    struct picture_diff diff;
    if (!parse_intake(store, &diff))
        return PICTURE_BAD_DATA;
    const struct journal_slot *base_slot = diff.base_check ? &store->journal.state.current : &no_base;
    if (diff.base_check != base_slot->check)
        return PICTURE_WRONG_BASE;

    slot->check = diff.check;
    slot->body_offset = base_slot->body_offset;
    slot->body_length = base_slot->body_length;
    enum picture_result result = PICTURE_OK;
    if (diff.body.length)
        result = place_body(store, &diff, picture_in(store, base_slot).body, slot);
    if (result != PICTURE_OK)
        return result;

    struct picture base = picture_in(store, base_slot), picture = picture_in(store, slot);
    result = picture_run_script(diff.script, &base, &picture, store->new_items);
    slot->item_count = (uint16_t)picture.item_count;
    return result == PICTURE_OK ? verify(store, &picture, diff.check) : result;
}

static void make_current(struct picture_flash *store, struct journal_slot slot)
{
    struct journal_state *state = &store->journal.state;
    if (state->refresh == PICTURE_REFRESH_FINISHED)
        store->previous = state->current;
    else if (state->refresh == PICTURE_REFRESH_STARTED)
        store->previous = (struct journal_slot){0};
    state->current = slot;
    state->refresh = PICTURE_REFRESH_DUE;
    forget_staged(state);
    save_state(store);
}

enum picture_result picture_flash_commit(struct picture_flash *store, uint32_t generation)
{
    struct journal_slot slot = {.generation = generation};
    enum picture_result result = apply_intake(store, &slot);
    end_intake(store);
    if (result == PICTURE_OK)
        make_current(store, slot);
    return result;
}

enum picture_result picture_flash_stage(struct picture_flash *store, uint32_t generation,
                                        uint32_t switch_time)
{
    struct journal_slot slot = {.generation = generation};
    enum picture_result result = apply_intake(store, &slot);
    end_intake(store);
    if (result == PICTURE_OK) {
        store->journal.state.staged = slot;
        store->journal.state.switch_time = switch_time;
        save_state(store);
    }
    return result;
}

bool picture_flash_promote(struct picture_flash *store)
{
    if (!store->journal.state.staged.check)
        return false;
    make_current(store, store->journal.state.staged);
    return true;
}

void picture_flash_withdraw(struct picture_flash *store)
{
    if (!store->journal.state.staged.check)
        return;
    forget_staged(&store->journal.state);
    save_state(store);
}

static void mark_refresh(struct picture_flash *store, enum picture_refresh refresh)
{
    uint32_t page = store->journal.page;
    /* Only the first try at a refresh starts from the previous picture. */
    if (refresh != PICTURE_REFRESH_STARTED || store->journal.state.refresh != PICTURE_REFRESH_DUE)
        store->previous = (struct journal_slot){0};
    if (store->journal.state.refresh == refresh)
        return;
    journal_mark(&store->journal, &store->region, refresh);
    journal_changed(store, page);
}

void picture_flash_refresh_started(struct picture_flash *store)
{
    mark_refresh(store, PICTURE_REFRESH_STARTED);
}

void picture_flash_refresh_finished(struct picture_flash *store)
{
    mark_refresh(store, PICTURE_REFRESH_FINISHED);
}

bool picture_flash_row(struct picture_flash *store, enum picture_choice choice, uint16_t y,
                       const uint8_t *planes[2])
{
    const struct journal_slot *slot =
        choice == PICTURE_CURRENT ? &store->journal.state.current : &store->previous;
    if (y == 0) {
        struct picture picture = picture_in(store, slot);
        store->reading = picture_reader_start(&store->reader, &picture) == PICTURE_OK ? slot : NULL;
        store->next_row = 0;
    }
    if (store->reading != slot || y != store->next_row || !picture_reader_next(&store->reader, planes))
        return false;
    return ++store->next_row < store->geometry.height || picture_reader_finish(&store->reader) == slot->check;
}
