/* Lays out one line of shaped glyphs at one size, on whole pixels. A line owns nothing: it points into the
 * glyph cache and the caller's array. */
#pragma once

#include "server/render/text/glyphs.h"
#include "server/render/text/shaping.h"

struct line_glyph {
    struct glyph *glyph;
    int x, y; /* The pen's place, from the start of the baseline. */
};

/* The glyphs are in the caller's array, from left to right; those without ink are left out. */
struct line {
    struct line_glyph *glyphs;
    int count;
    int width;          /* No ink lies left of 0 or right of this. */
    struct rect ink;    /* Around all of it. */
    struct rect digits; /* Around its tabular digits. */
};

/* How far the glyph moves the pen, in pixels. */
int line_advance(struct glyphs *cache, const struct shaped_glyph *shaped, int size);

/* Lays out `count` glyphs, given in reading order. `glyph_buffer` must have space for as many. */
struct line line_lay_out(struct glyphs *cache, const struct shaped_glyph *shaped, int count, int size,
                         struct line_glyph *glyph_buffer);
