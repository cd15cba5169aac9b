/* The glyphs that a picture will place as stamps: those of the renderer's hints that match the wanted pixels.
 * The masks stay the renderer's, and must outlive the struct. */
#pragma once

#include "proto/bitmap.h"
#include "proto/picture/picture.h"

struct placed_glyphs {
    /* `stamp` is 0 in each, until the picture builder numbers the stamps. */
    struct picture_item items[PICTURE_MAX_ITEMS];
    const struct glyph_mask *masks[PICTURE_MAX_ITEMS];
    uint32_t count;
};

/* Whether a mask could be a stamp on this picture. */
bool placed_glyphs_can_use(const struct glyph_mask *mask, const struct bitmap *wanted);

/* Picks the placements whose every pixel the picture really has, as many as a tag can decode. */
void placed_glyphs_select(struct placed_glyphs *glyphs, const struct picture_hints *hints,
                          const struct bitmap *wanted);

void placed_glyphs_paint(const struct placed_glyphs *glyphs, struct bitmap *bitmap);

/* A copy of `wanted` with each glyph erased, by painting it in the ink around it. Release it with
 * bitmap_free. */
struct bitmap placed_glyphs_remove(const struct placed_glyphs *glyphs, const struct bitmap *wanted);
