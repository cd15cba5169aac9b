/* Bitmaps that the encoder owns and paints on. */
#pragma once

#include "proto/bitmap.h"
#include "proto/picture/reader.h"

typedef bool bitmap_row_source(struct picture_reader *reader, const uint8_t *planes[2]);

/* Release all three with bitmap_free. The first is white. */
struct bitmap bitmap_new(struct picture_geometry geometry);
struct bitmap bitmap_copy(const struct bitmap *bitmap);
struct bitmap bitmap_read(struct picture_reader *reader, struct picture_geometry geometry,
                          bitmap_row_source *next_row);
void bitmap_free(struct bitmap *bitmap);

/* `mask` has the item's rows of (width + 7) / 8 bytes. The item must lie inside the sheet. */
void bitmap_paint(struct bitmap *bitmap, const struct picture_item *item, const uint8_t *mask);

/* A bit for each of the eight pixels from (x, y) on that has this ink. Those past the width are white. */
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
