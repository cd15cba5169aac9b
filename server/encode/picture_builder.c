#include "server/encode/picture_builder.h"

#include <string.h>

#include "proto/picture/body.h"
#include "server/encode/numbers.h"
#include "server/encode/pixels.h"

/* Spare stamps may take MIN_SPARE_BYTES, plus a multiple of what the glyphs in use take. That is enough to
 * keep a regular price's glyphs during an offer, and an offer's glyphs until the next one. */
#define MIN_SPARE_BYTES 512u
#define SPARE_BYTES_PER_BYTE_IN_USE 4u

/* The stamps of the new body in their order, as indices into the builder's `stamps`. */
struct stamp_order {
    uint8_t stamps[PICTURE_MAX_STAMPS];
    uint32_t count;
};

void picture_builder_init(struct picture_builder *builder, struct picture_bytes held_body)
{
    *builder = (struct picture_builder){.held_body = held_body};
    struct picture_bytes rest = held_body, backdrop;
    if (!picture_parse_backdrop(&rest, &backdrop))
        return;
    struct picture_stamp stamp;
    for (uint32_t offset = held_body.length - rest.length; picture_parse_stamp(&rest, &stamp);) {
        uint32_t end = held_body.length - rest.length;
        builder->stamps[builder->held_count++] = (struct builder_stamp){offset, end - offset, STAMP_SPARE};
        offset = end;
    }
    builder->stamp_count = builder->held_count;
}

void picture_builder_free(struct picture_builder *builder)
{
    buffer_free(&builder->backdrop);
    buffer_free(&builder->new_stamps);
}

static const uint8_t *stamp_bytes(const struct picture_builder *builder, uint32_t index)
{
    const uint8_t *origin =
        index < builder->held_count ? builder->held_body.data : bytes_of(&builder->new_stamps).data;
    return origin + builder->stamps[index].offset;
}

static uint32_t find_equal(const struct picture_builder *builder, const char *bytes, uint32_t length)
{
    uint32_t index = 0;
    while (index < builder->stamp_count && (builder->stamps[index].length != length ||
                                            memcmp(stamp_bytes(builder, index), bytes, length) != 0))
        index++;
    return index;
}

/* Stamps are matched by their coded bytes, not by the mask's hash, so that a hash collision cannot put a
 * wrong digit on a shelf. */
int picture_builder_require_stamp(struct picture_builder *builder, const struct glyph_mask *mask,
                                  enum stamp_use use)
{
    uint32_t offset = builder->new_stamps.size;
    pixels_add_stamp(&builder->new_stamps, mask);
    uint32_t length = builder->new_stamps.size - offset;
    uint32_t index = find_equal(builder, builder->new_stamps.data + offset, length);
    bool is_known = index < builder->stamp_count;
    bool is_in_use = is_known && builder->stamps[index].use != STAMP_SPARE;
    bool is_full =
        !is_in_use && (builder->used_count == PICTURE_MAX_STAMPS || index == COUNT_OF(builder->stamps));
    if (is_known || is_full)
        buffer_truncate(&builder->new_stamps, offset);
    if (is_full)
        return -1;
    if (!is_known)
        builder->stamps[builder->stamp_count++] = (struct builder_stamp){offset, length, use};
    if (!is_in_use) {
        builder->stamps[index].use = use;
        builder->used_count++;
    }
    return (int)index;
}

bool picture_builder_add_item(struct picture_builder *builder, struct picture_item item,
                              const struct glyph_mask *mask, enum stamp_use use)
{
    if (builder->item_count == PICTURE_MAX_ITEMS)
        return false;
    int stamp = mask ? picture_builder_require_stamp(builder, mask, use) : (int)PICTURE_FILL;
    if (stamp < 0)
        return false;
    item.stamp = (uint8_t)stamp;
    builder->items[builder->item_count++] = item;
    return true;
}

bool picture_builder_reuses_glyphs(const struct picture_builder *builder)
{
    for (uint32_t i = 0; i < builder->held_count; i++)
        if (builder->stamps[i].use == STAMP_GLYPH)
            return true;
    return false;
}

size_t picture_builder_new_bytes(const struct picture_builder *builder, enum stamp_use use)
{
    size_t bytes = 0;
    for (uint32_t i = builder->held_count; i < builder->stamp_count; i++)
        if (builder->stamps[i].use == use)
            bytes += builder->stamps[i].length;
    return bytes;
}

/* Chooses the new body's stamps. When the spare ones exceed their limit, those at the end are dropped. So a
 * complete alphabet is moved to the front, where it will last longest once it is spare. */
static struct stamp_order order_stamps(const struct picture_builder *builder)
{
    struct stamp_order order = {0};
    size_t spare_bytes = MIN_SPARE_BYTES;
    for (uint32_t i = 0; i < builder->stamp_count; i++) {
        if (builder->stamps[i].use == STAMP_GLYPH)
            spare_bytes += SPARE_BYTES_PER_BYTE_IN_USE * builder->stamps[i].length;
        if (builder->stamps[i].use != STAMP_SPARE && builder->has_alphabet)
            order.stamps[order.count++] = i;
    }
    uint32_t spare_count = PICTURE_MAX_STAMPS - builder->used_count;
    for (uint32_t i = 0; i < builder->stamp_count; i++) {
        const struct builder_stamp *stamp = &builder->stamps[i];
        if (stamp->use == STAMP_SPARE && spare_count > 0 && stamp->length <= spare_bytes) {
            spare_count--;
            spare_bytes -= stamp->length;
            order.stamps[order.count++] = i;
        } else if (stamp->use != STAMP_SPARE && !builder->has_alphabet) {
            order.stamps[order.count++] = i;
        }
    }
    return order;
}

/* Writes the diff's body. A 0 starts a "keep", of the backdrop or of a run of held stamps. */
static void write_changes(const struct picture_builder *builder, const struct stamp_order *order,
                          struct buffer *changes)
{
    if (builder->backdrop.size)
        buffer_add(changes, builder->backdrop.data, builder->backdrop.size);
    else
        add_number(changes, 0);
    for (uint32_t at = 0; at < order->count;) {
        uint32_t first = order->stamps[at++], end = first + 1;
        if (first >= builder->held_count) {
            buffer_add(changes, stamp_bytes(builder, first), builder->stamps[first].length);
            continue;
        }
        for (; end < builder->held_count && at < order->count && order->stamps[at] == end; at++)
            end++;
        add_number(changes, 0);
        add_number(changes, first);
        add_number(changes, end - first);
    }
}

static void renumber_items(struct picture_builder *builder, const struct stamp_order *order)
{
    uint8_t numbers[UINT8_MAX + 1] = {[PICTURE_FILL] = PICTURE_FILL};
    for (uint32_t at = 0; at < order->count; at++)
        numbers[order->stamps[at]] = at;
    for (uint32_t i = 0; i < builder->item_count; i++)
        builder->items[i].stamp = numbers[builder->items[i].stamp];
}

static void write_to_buffer(void *buffer, const uint8_t *bytes, size_t length)
{
    buffer_add(buffer, bytes, length);
}

void picture_builder_finish(struct picture_builder *builder, struct buffer *body, struct buffer *changes)
{
    if (builder->backdrop.size == 0 && builder->new_stamps.size == 0) {
        buffer_add(body, builder->held_body.data, builder->held_body.length);
        return;
    }
    struct stamp_order order = order_stamps(builder);
    write_changes(builder, &order, changes);
    renumber_items(builder, &order);
    uint32_t length;
    picture_merge_body(bytes_of(changes), builder->held_body, &(struct picture_sink){write_to_buffer, body},
                       &length);
}
