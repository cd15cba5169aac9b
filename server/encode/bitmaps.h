/* The encoder's working bitmaps: making, painting and reading them. */
#pragma once

#include "proto/bitmap.h"
#include "proto/picture/reader.h"

typedef bool bitmap_row_source(struct picture_reader *reader, const uint8_t *planes[2]);

/* The caller owns the result of these three, and releases it with bitmap_free. bitmap_new's is white;
 * bitmap_read's has the rows that `next_row` gives from a reader that has been started. */
struct bitmap bitmap_new(struct picture_geometry geometry);
struct bitmap bitmap_copy(const struct bitmap *bitmap);
struct bitmap bitmap_read(struct picture_reader *reader, struct picture_geometry geometry,
                          bitmap_row_source *next_row);
void bitmap_free(struct bitmap *bitmap);

/* Paints the set bits of `mask`, which has rows of (item->width + 7) / 8 bytes, in the item's ink. The item
 * must lie inside the bitmap. */
void bitmap_paint(struct bitmap *bitmap, const struct picture_item *item, const uint8_t *mask);

/* Which of the eight pixels from (x, y) rightwards have this ink, the first in the highest bit. Pixels past
 * the width count as white. */
static inline uint8_t bitmap_match_ink(const struct bitmap *bitmap, unsigned x, unsigned y, unsigned ink)
{
    unsigned match = 0xFFFF;
    for (unsigned plane = 0; plane < 2 && bitmap->planes[plane]; plane++) {
        const uint8_t *at = bitmap->planes[plane] + y * bitmap->stride + x / 8;
        unsigned bits = (unsigned)at[0] << 8 | (x / 8 + 1 < bitmap->stride ? at[1] : 0);
        match &= (ink >> plane) & 1 ? bits : ~bits;
    }
    return (uint8_t)(match >> (8 - x % 8));
}

/* The bits of a row's byte `index` that lie inside `width` pixels. */
static inline uint8_t bitmap_byte_mask(unsigned width, unsigned index)
{
    return width - 8 * index < 8 ? (uint8_t)(0xFF00u >> (width - 8 * index)) : 0xFF;
}
