#include "server/render/text/line.h"

#include <math.h>
#include <unicode/ubidi.h>

static int to_pixels(const struct shaped_glyph *shaped, int units, int size)
{
    return units ? (int)lround((double)units * size / shaped->font->units_per_em) : 0;
}

static int advance_of(const struct glyph *glyph, const struct shaped_glyph *shaped, int size)
{
    /* Hinting would give each digit a width of its own. */
    if (shaped->cell)
        return to_pixels(shaped, shaped->cell, size);
    return shaped->advances ? glyph->advance + to_pixels(shaped, shaped->kerning, size) : 0;
}

int line_advance(struct glyphs *cache, const struct shaped_glyph *shaped, int size)
{
    return advance_of(glyphs_get(cache, shaped->font, shaped->id, size), shaped, size);
}

struct line line_lay_out(struct glyphs *cache, const struct shaped_glyph *shaped, int count, int size,
                         struct line_glyph *glyph_buffer)
{
    UBiDiLevel levels[TEXT_MAX_GLYPHS];
    int32_t order[TEXT_MAX_GLYPHS];
    struct line line = {.glyphs = glyph_buffer};
    if (count == 0)
        return line;
    for (int i = 0; i < count; i++)
        levels[i] = shaped[i].level;
    ubidi_reorderVisual(levels, count, order);

    for (int i = 0; i < count; i++) {
        const struct shaped_glyph *next = &shaped[order[i]];
        struct glyph *glyph = glyphs_get(cache, next->font, next->id, size);
        int x = line.width + to_pixels(next, next->x_offset, size),
            y = -to_pixels(next, next->y_offset, size);
        int advance = advance_of(glyph, next, size);
        if (next->cell)
            x += (advance - glyph->ink.width) / 2 - glyph->ink.x;
        line.width += advance;
        if (rect_is_empty(glyph->ink))
            continue;
        glyph_buffer[line.count++] = (struct line_glyph){glyph, x, y};
        line.ink = rect_union(line.ink, rect_moved(glyph->ink, x, y));
        if (next->cell)
            line.digits = rect_union(line.digits, rect_moved(glyph->ink, x, y));
    }

    int overhang = max_int(0, -line.ink.x);
    for (int i = 0; i < line.count; i++)
        glyph_buffer[i].x += overhang;
    line.ink.x += overhang;
    line.digits.x += overhang;
    line.width = max_int(line.width + overhang, line.ink.x + line.ink.width);
    return line;
}
