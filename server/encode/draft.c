#include "server/encode/draft.h"

#include <string.h>

#include "proto/picture/body.h"
#include "server/encode/numbers.h"
#include "server/encode/pixels.h"

/* Spare stamps may take this much, plus a multiple of what the glyphs in use take: enough for a regular
 * price's alphabet to outlast an offer, and for the offer's glyphs to wait for the next. */
#define MIN_SPARE_BYTES 512u
#define SPARE_BYTES_FOR_EACH_IN_USE 4u

/* The draft's numbers of the stamps that the new body has, in its order. */
struct lineup {
    uint8_t stamps[PICTURE_MAX_STAMPS];
    uint32_t count;
};

void draft_init(struct draft *draft, struct picture_bytes held_body)
{
    *draft = (struct draft){.held_body = held_body};
    struct picture_bytes rest = held_body, backdrop;
    if (!picture_parse_backdrop(&rest, &backdrop))
        return;
    struct picture_stamp stamp;
    for (uint32_t offset = held_body.length - rest.length; picture_parse_stamp(&rest, &stamp);) {
        uint32_t end = held_body.length - rest.length;
        draft->stamps[draft->held_count++] = (struct draft_stamp){offset, end - offset, STAMP_SPARE};
        offset = end;
    }
    draft->stamp_count = draft->held_count;
}

void draft_free(struct draft *draft)
{
    buffer_free(&draft->backdrop);
    buffer_free(&draft->fresh);
}

static const uint8_t *stamp_bytes(const struct draft *draft, uint32_t index)
{
    const uint8_t *origin = index < draft->held_count ? draft->held_body.data : bytes_of(&draft->fresh).data;
    return origin + draft->stamps[index].offset;
}

static uint32_t find_equal(const struct draft *draft, const char *bytes, uint32_t length)
{
    uint32_t index = 0;
    while (index < draft->stamp_count &&
           (draft->stamps[index].length != length || memcmp(stamp_bytes(draft, index), bytes, length) != 0))
        index++;
    return index;
}

/* A stamp is known by its coded bytes, so that a wrong hash can never put a wrong digit on a shelf. */
int draft_want_stamp(struct draft *draft, const struct glyph_mask *mask, enum stamp_use use)
{
    uint32_t offset = draft->fresh.size;
    pixels_add_stamp(&draft->fresh, mask);
    uint32_t length = draft->fresh.size - offset;
    uint32_t index = find_equal(draft, draft->fresh.data + offset, length);
    bool is_known = index < draft->stamp_count;
    bool is_in_use = is_known && draft->stamps[index].use != STAMP_SPARE;
    bool is_full =
        !is_in_use && (draft->used_count == PICTURE_MAX_STAMPS || index == COUNT_OF(draft->stamps));
    if (is_known || is_full)
        buffer_truncate(&draft->fresh, offset);
    if (is_full)
        return -1;
    if (!is_known)
        draft->stamps[draft->stamp_count++] = (struct draft_stamp){offset, length, use};
    if (!is_in_use) {
        draft->stamps[index].use = use;
        draft->used_count++;
    }
    return (int)index;
}

bool draft_add_item(struct draft *draft, struct picture_item item, const struct glyph_mask *mask,
                    enum stamp_use use)
{
    if (draft->item_count == PICTURE_MAX_ITEMS)
        return false;
    int stamp = mask ? draft_want_stamp(draft, mask, use) : (int)PICTURE_FILL;
    if (stamp < 0)
        return false;
    item.stamp = (uint8_t)stamp;
    draft->items[draft->item_count++] = item;
    return true;
}

bool draft_reuses_glyphs(const struct draft *draft)
{
    for (uint32_t i = 0; i < draft->held_count; i++)
        if (draft->stamps[i].use == STAMP_GLYPH)
            return true;
    return false;
}

size_t draft_fresh_bytes(const struct draft *draft, enum stamp_use use)
{
    size_t bytes = 0;
    for (uint32_t i = draft->held_count; i < draft->stamp_count; i++)
        if (draft->stamps[i].use == use)
            bytes += draft->stamps[i].length;
    return bytes;
}

/* Spare stamps are dropped from the end. An alphabet goes to the front, so that it is the last to go. */
static struct lineup line_up(const struct draft *draft)
{
    struct lineup lineup = {0};
    size_t spare_bytes = MIN_SPARE_BYTES;
    for (uint32_t i = 0; i < draft->stamp_count; i++) {
        if (draft->stamps[i].use == STAMP_GLYPH)
            spare_bytes += SPARE_BYTES_FOR_EACH_IN_USE * draft->stamps[i].length;
        if (draft->stamps[i].use != STAMP_SPARE && draft->has_alphabet)
            lineup.stamps[lineup.count++] = i;
    }
    uint32_t spare_count = PICTURE_MAX_STAMPS - draft->used_count;
    for (uint32_t i = 0; i < draft->stamp_count; i++) {
        const struct draft_stamp *stamp = &draft->stamps[i];
        if (stamp->use == STAMP_SPARE && spare_count > 0 && stamp->length <= spare_bytes) {
            spare_count--;
            spare_bytes -= stamp->length;
            lineup.stamps[lineup.count++] = i;
        } else if (stamp->use != STAMP_SPARE && !draft->has_alphabet) {
            lineup.stamps[lineup.count++] = i;
        }
    }
    return lineup;
}

static void write_changes(const struct draft *draft, const struct lineup *lineup, struct buffer *changes)
{
    if (draft->backdrop.size)
        buffer_add(changes, draft->backdrop.data, draft->backdrop.size);
    else
        add_number(changes, 0);
    for (uint32_t at = 0; at < lineup->count;) {
        uint32_t first = lineup->stamps[at++], end = first + 1;
        if (first >= draft->held_count) {
            buffer_add(changes, stamp_bytes(draft, first), draft->stamps[first].length);
            continue;
        }
        for (; end < draft->held_count && at < lineup->count && lineup->stamps[at] == end; at++)
            end++;
        add_number(changes, 0);
        add_number(changes, first);
        add_number(changes, end - first);
    }
}

static void renumber_items(struct draft *draft, const struct lineup *lineup)
{
    uint8_t numbers[UINT8_MAX + 1] = {[PICTURE_FILL] = PICTURE_FILL};
    for (uint32_t at = 0; at < lineup->count; at++)
        numbers[lineup->stamps[at]] = at;
    for (uint32_t i = 0; i < draft->item_count; i++)
        draft->items[i].stamp = numbers[draft->items[i].stamp];
}

static void write_to_buffer(void *buffer, const uint8_t *bytes, size_t length)
{
    buffer_add(buffer, bytes, length);
}

void draft_finish(struct draft *draft, struct buffer *body, struct buffer *changes)
{
    if (draft->backdrop.size == 0 && draft->fresh.size == 0) {
        buffer_add(body, draft->held_body.data, draft->held_body.length);
        return;
    }
    struct lineup lineup = line_up(draft);
    write_changes(draft, &lineup, changes);
    renumber_items(draft, &lineup);
    uint32_t length;
    picture_merge_body(bytes_of(changes), draft->held_body, &(struct picture_sink){write_to_buffer, body},
                       &length);
}
