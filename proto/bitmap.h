/* A picture in memory, and the renderer's hints about it. Nothing here owns memory. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* Bit 0 of an ink is its bit in plane 0, bit 1 its bit in plane 1. */
enum ink {
    INK_WHITE,
    INK_BLACK,
    INK_RED,
    INK_YELLOW,
};

/* Rows run top to bottom and the leftmost pixel is a byte's highest bit. Bits past the width are 0. */
struct bitmap {
    uint16_t width;
    uint16_t height;
    uint16_t stride;    /* Bytes a row: bitmap_stride(width). */
    uint8_t *planes[2]; /* The second is NULL for glass of two inks. */
};

/* Bytes a row: a multiple of 8, so that rows can be worked on in 64-bit words. */
#define BITMAP_STRIDE(width) (((width) + 63) / 64 * 8)

static inline uint16_t bitmap_stride(uint16_t width)
{
    return (uint16_t)BITMAP_STRIDE(width);
}

static inline enum ink bitmap_ink(const struct bitmap *bitmap, unsigned x, unsigned y)
{
    size_t at = (size_t)y * bitmap->stride + x / 8;
    unsigned shift = 7 - x % 8;
    unsigned colour = bitmap->planes[1] ? (bitmap->planes[1][at] >> shift) & 1u : 0;
    return (enum ink)(((bitmap->planes[0][at] >> shift) & 1u) | colour << 1);
}

/* A glyph's shape, rotated as the picture is: rows of (width + 7) / 8 bytes, 1 where there is ink. */
struct glyph_mask {
    uint16_t width;
    uint16_t height;
    const uint8_t *bits;
    uint64_t hash; /* Of the size and the bits: equal shapes have equal hashes, in every release. */
};

/* One glyph as it was drawn; (x, y) is the mask's top left corner. */
struct glyph_placement {
    const struct glyph_mask *mask;
    int16_t x;
    int16_t y;
    uint8_t ink;
};

/* Tells the encoder which glyphs are worth keeping on the tag as stamps. Wrong hints make a diff longer, but
 * never make the picture wrong. */
struct picture_hints {
    /* The glyphs of every template element that changes with the price, in drawing order. */
    const struct glyph_placement *placements;
    size_t placement_count;
    /* The shapes that other prices would draw in those elements, the most useful first. */
    const struct glyph_mask *const *alphabet;
    size_t alphabet_count;
};
