#include "proto/picture/picture.h"

#include "proto/crc32.h"
#include "proto/picture/body.h"
#include "proto/picture/rows.h"

uint32_t picture_item_memory(const struct picture_item *item)
{
    if (item->stamp == PICTURE_FILL)
        return 0;
    return (uint32_t)sizeof(struct picture_stream) + PICTURE_HISTORY_BYTES(picture_row_bytes(item->width));
}

static uint32_t memory_at_row(const struct picture_item *items, uint32_t count, uint32_t y)
{
    uint32_t memory = 0;
    for (uint32_t i = 0; i < count; i++)
        /* Unsigned, so a row above the item wraps round and fails too. */
        if (y - items[i].y < items[i].height)
            memory += picture_item_memory(&items[i]);
    return memory;
}

bool picture_items_fit(const struct picture_item *items, uint32_t count)
{
    if (count > PICTURE_MAX_ITEMS)
        return false;
    /* Memory use only rises on a row where an item starts, so no other row needs a test. */
    for (uint32_t i = 0; i < count; i++)
        if (memory_at_row(items, count, items[i].y) > PICTURE_STAMP_MEMORY)
            return false;
    return true;
}

static enum picture_result validate_item(const struct picture *picture, const struct picture_item *item)
{
    struct picture_geometry geometry = picture->geometry;
    if (item->width == 0 || item->height == 0 || item->x + item->width > geometry.width ||
        item->y + item->height > geometry.height || item->ink >= geometry.inks)
        return PICTURE_BAD_DATA;
    if (item->stamp == PICTURE_FILL)
        return PICTURE_OK;
    struct picture_stamp stamp;
    if (!picture_find_stamp(picture->body, item->stamp, &stamp))
        return PICTURE_MISSING_STAMP;
    return stamp.width == item->width && stamp.height == item->height ? PICTURE_OK : PICTURE_BAD_DATA;
}

enum picture_result picture_validate(const struct picture *picture)
{
    struct picture_geometry geometry = picture->geometry;
    if (geometry.width == 0 || geometry.width > PANEL_MAX_WIDTH || geometry.height == 0 ||
        geometry.height > PANEL_MAX_HEIGHT || geometry.inks < 2 || geometry.inks > PANEL_MAX_INKS)
        return PICTURE_BAD_DATA;
    struct picture_bytes rest = picture->body, backdrop;
    if (!picture_parse_backdrop(&rest, &backdrop) || !picture_items_fit(picture->items, picture->item_count))
        return PICTURE_BAD_DATA;
    enum picture_result result = PICTURE_OK;
    for (uint32_t i = 0; i < picture->item_count && result == PICTURE_OK; i++)
        result = validate_item(picture, &picture->items[i]);
    return result;
}

static uint32_t add_u16(uint32_t crc, uint32_t value)
{
    const uint8_t bytes[] = {(uint8_t)value, (uint8_t)(value >> 8)};
    return crc32_update(crc, bytes, sizeof bytes);
}

uint32_t picture_check_start(const struct picture *picture)
{
    uint32_t crc = add_u16(0, picture->geometry.width);
    crc = add_u16(crc, picture->geometry.height);
    crc = add_u16(crc, picture->geometry.inks | picture->item_count << 8);
    for (uint32_t i = 0; i < picture->item_count; i++) {
        const struct picture_item *item = &picture->items[i];
        crc = add_u16(add_u16(crc, item->x), item->y);
        crc = add_u16(add_u16(crc, item->width), item->height);
        crc = add_u16(crc, item->stamp | (uint32_t)item->ink << 8);
    }
    return crc32_update(crc, picture->body.data, picture->body.length);
}

static void paint_plane(uint8_t *row, const struct picture_item *item, const uint8_t *mask, bool set)
{
    uint8_t *to = row + item->x / 8;
    unsigned shift = item->x % 8u;
    for (unsigned i = 0; 8 * i < item->width; i++) {
        unsigned left = item->width - 8 * i;
        unsigned pixels = (mask ? mask[i] : 0xFFu) & (left < 8 ? 0xFF00u >> left : 0xFFu);
        uint8_t here = (uint8_t)(pixels >> shift), next = (uint8_t)(pixels << (8 - shift));
        to[i] = set ? to[i] | here : to[i] & (uint8_t)~here;
        if (next)
            to[i + 1] = set ? to[i + 1] | next : to[i + 1] & (uint8_t)~next;
    }
}

void picture_paint_row(uint8_t *const planes[2], const struct picture_item *item, const uint8_t *mask)
{
    paint_plane(planes[0], item, mask, item->ink & 1u);
    if (planes[1])
        paint_plane(planes[1], item, mask, item->ink & 2u);
}
