/* Rasterises glyphs at one bit a pixel, and caches them. A cache owns its glyphs, and is for one thread at a
 * time. */
#pragma once

#include "proto/bitmap.h"
#include "server/render/geometry.h"
#include "server/render/text/fonts.h"

struct glyph {
    struct rect ink;             /* From the pen's place on the baseline; empty for a space. */
    int advance;                 /* In pixels, as hinted. */
    struct glyph_mask *masks[4]; /* By quarter turns; made when first needed. */
};

struct glyphs;

struct glyphs *glyphs_new(void);
void glyphs_free(struct glyphs *glyphs);

/* `size` is the em in pixels. The glyph and its masks live until the next glyphs_trim(). */
struct glyph *glyphs_get(struct glyphs *glyphs, const struct font *font, uint32_t id, int size);

/* The glyph's mask, turned clockwise by `turns` quarters. The glyph's `ink` must not be empty. */
const struct glyph_mask *glyphs_mask(struct glyphs *glyphs, struct glyph *glyph, int turns);

/* Empties the cache if it has grown past its limit. Call between labels. */
void glyphs_trim(struct glyphs *glyphs);
