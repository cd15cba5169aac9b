/* Fits shaped text into a box: wraps it, shrinks it, and as a last resort ends it in an ellipsis. The caller
 * owns the structs; nothing is allocated but glyphs in the cache. */
#pragma once

#include "server/render/text/line.h"

#include <unicode/ubrk.h>

enum {
    PARAGRAPH_MAX_LINES = 40,
    SMALLEST_TEXT_SIZE = 6,
};

struct paragraph_request {
    const struct text *text;
    const struct shaped_text *shaped;
    /* NULL for text that must not be cut, and may be broken only between words. */
    const struct shaped_glyph *ellipsis;
    UBreakIterator *breaker; /* Finds where a line may break. */
    int width, height;
    int size, min_size;
    int max_lines;
};

/* Its lines point into itself and into the glyph cache. */
struct paragraph {
    struct line lines[PARAGRAPH_MAX_LINES];
    int baselines[PARAGRAPH_MAX_LINES]; /* From the paragraph's top. */
    int line_count;
    int size;
    int height;
    struct line_glyph glyph_buffer[TEXT_MAX_GLYPHS + 1];
};

/* Lays the text out with all its ink inside the box. False when that cannot be done. */
bool paragraph_fit(struct paragraph *paragraph, struct glyphs *cache,
                   const struct paragraph_request *request);

/* The size to try after `size`. The steps are coarse, so that tags and caches hold few sizes. */
int next_smaller_size(int size, int min_size);
