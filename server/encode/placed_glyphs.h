/* The renderer's hints that hold up against the wanted picture. Masks stay the renderer's. */
#pragma once

#include "proto/bitmap.h"
#include "proto/picture/picture.h"

struct placed_glyphs {
    /* Their `stamp` is 0: glyphs get their numbers later. */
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

/* The picture with each glyph painted over in the ink round it; release it with bitmap_free. */
struct bitmap placed_glyphs_remove(const struct placed_glyphs *glyphs, const struct bitmap *wanted);
