#include "server/render/canvas.h"

#include "server/base/utf8.h"
#include "server/render/raster.h"

#include <stdarg.h>
#include <stdio.h>

void canvas_report(struct canvas *canvas, enum render_problem problem, const char *format, ...)
{
    struct label *label = canvas->label;
    struct render_diagnostic *note;
    if (problem <= RENDER_PRICE_OVERDRAWN) {
        if (label->faulty)
            return;
        label->faulty = true;
        note = &label->fault;
    } else {
        for (size_t i = 0; i < label->warning_count; i++)
            if (label->warnings[i].problem == problem && label->warnings[i].element == canvas->index)
                return;
        if (label->warning_count == RENDER_MAX_WARNINGS)
            return;
        note = &label->warnings[label->warning_count++];
    }
    note->problem = problem;
    note->element = canvas->index;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(note->message, sizeof note->message, format, arguments);
    va_end(arguments);
    utf8_repair(note->message);
}

/* Reports each earlier protected element that this area of the bitmap overlaps, once. */
static void check_overlap(struct canvas *canvas, struct rect area)
{
    const struct drawn_area *own = &canvas->drawn_areas[canvas->index];
    for (int i = 0; i < canvas->index; i++) {
        const struct drawn_area *earlier = &canvas->drawn_areas[i];
        if (earlier->protection == PROTECT_NONE || canvas->overlapped >> i & 1 ||
            rect_is_empty(rect_intersection(earlier->extent, area)))
            continue;
        canvas->overlapped |= UINT64_C(1) << i;
        bool hides_amount = earlier->protection == PROTECT_AMOUNT || own->protection == PROTECT_AMOUNT;
        canvas_report(canvas, hides_amount ? RENDER_PRICE_OVERDRAWN : RENDER_OVERLAP,
                      "the template's \"%s\" runs into its \"%s\"", own->id, earlier->id);
    }
}

void canvas_claim(struct canvas *canvas, struct rect area, enum protection protection)
{
    struct drawn_area *drawn = &canvas->drawn_areas[canvas->index];
    if (rect_is_empty(area))
        return;
    drawn->protection = protection;
    drawn->extent = frame_place(&canvas->frame, area);
    check_overlap(canvas, drawn->extent);
    if (protection == PROTECT_AMOUNT && raster_has_ink(&canvas->label->bitmap, drawn->extent, canvas->ink))
        canvas_report(canvas, RENDER_PRICE_OVERDRAWN,
                      "the template's \"%s\" lies on something of its own ink", drawn->id);
}

void canvas_fill(struct canvas *canvas, struct rect rect, enum ink ink)
{
    rect = rect_intersection(rect, (struct rect){0, 0, canvas->frame.width, canvas->frame.height});
    if (rect_is_empty(rect))
        return;
    rect = frame_place(&canvas->frame, rect);
    if (canvas->drawn_areas[canvas->index].protection == PROTECT_NONE)
        check_overlap(canvas, rect);
    raster_fill(&canvas->label->bitmap, rect, ink);
}

void canvas_draw_mask(struct canvas *canvas, const struct glyph_mask *mask, struct rect rect, enum ink ink)
{
    rect = frame_place(&canvas->frame, rect);
    check_overlap(canvas, rect);
    raster_draw_mask(&canvas->label->bitmap, mask, rect.x, rect.y, ink);
}

void canvas_stroke(struct canvas *canvas, struct rect rect, enum slope slope, int thickness)
{
    bool steep = rect.height > rect.width;
    int length = steep ? rect.height : rect.width, breadth = steep ? rect.width : rect.height;
    thickness = min_int(thickness, breadth);
    int travel = breadth - thickness, steps = slope == SLOPE_NONE ? 1 : travel + 1;
    for (int step = 0; step < steps; step++) {
        int from = length * step / steps, to = length * (step + 1) / steps;
        int offset = slope == SLOPE_NONE ? travel / 2 : slope == SLOPE_UP ? travel - step : step;
        canvas_fill(canvas,
                    steep ? (struct rect){rect.x + offset, rect.y + from, thickness, to - from}
                          : (struct rect){rect.x + from, rect.y + offset, to - from, thickness},
                    canvas->ink);
    }
}

void canvas_strike(struct canvas *canvas, struct rect digits)
{
    /* The line slants, since a level one would turn a 0 into an 8. It is about a fourteenth of the digits'
     * height thick, and stops a twelfth short of their top and bottom. */
    int inset = digits.height / 12;
    canvas_stroke(canvas, (struct rect){digits.x, digits.y + inset, digits.width, digits.height - 2 * inset},
                  SLOPE_UP, max_int(1, (digits.height + 4) / 14));
}

void canvas_line(struct canvas *canvas, const struct line *line, int x, int y, bool hinted)
{
    for (int i = 0; i < line->count; i++) {
        const struct line_glyph *set = &line->glyphs[i];
        const struct glyph_mask *mask = glyphs_mask(canvas->context->glyphs, set->glyph, canvas->frame.turns);
        struct rect at = frame_place(&canvas->frame, rect_moved(set->glyph->ink, x + set->x, y + set->y));
        raster_draw_mask(&canvas->label->bitmap, mask, at.x, at.y, canvas->ink);
        if (!hinted)
            continue;
        canvas->placements = xgrow(canvas->placements, &canvas->placement_capacity,
                                   canvas->placement_count + 1, sizeof *canvas->placements);
        canvas->placements[canvas->placement_count++] =
            (struct glyph_placement){mask, at.x, at.y, canvas->ink};
    }
}

/* Returns the mask's place in the alphabet. */
static size_t add_to_alphabet(struct canvas *canvas, const struct glyph_mask *mask)
{
    for (size_t i = 0; i < canvas->alphabet_count; i++)
        if (canvas->alphabet[i]->hash == mask->hash)
            return i;
    canvas->alphabet = xgrow(canvas->alphabet, &canvas->alphabet_capacity, canvas->alphabet_count + 1,
                             sizeof(const struct glyph_mask *));
    canvas->alphabet[canvas->alphabet_count] = mask;
    return canvas->alphabet_count++;
}

void canvas_hint_digits(struct canvas *canvas, const struct shaping_style *style, int size)
{
    struct render_context *context = canvas->context;
    const struct shaped_text *digits = &context->extra_shaped;
    shape_text(context->shaper, context->formats->digits, context->formats->digits_length, style,
               &context->extra_shaped);
    for (int i = 0; i < digits->count; i++) {
        struct glyph *glyph = glyphs_get(context->glyphs, digits->glyphs[i].font, digits->glyphs[i].id, size);
        if (!rect_is_empty(glyph->ink))
            add_to_alphabet(canvas, glyphs_mask(context->glyphs, glyph, canvas->frame.turns));
    }
}

void canvas_finish(struct canvas *canvas)
{
    /* Marks and symbols come after the digits: they are only needed when a price gains or loses a digit. */
    for (size_t i = 0; i < canvas->placement_count; i++)
        add_to_alphabet(canvas, canvas->placements[i].mask);
    const struct glyph_mask **copies = xcalloc(canvas->alphabet_count + 1, sizeof(const struct glyph_mask *));
    for (size_t i = 0; i < canvas->alphabet_count; i++)
        copies[i] = mask_copy(canvas->alphabet[i]);
    for (size_t i = 0; i < canvas->placement_count; i++)
        canvas->placements[i].mask = copies[add_to_alphabet(canvas, canvas->placements[i].mask)];
    canvas->label->hints =
        (struct picture_hints){canvas->placements, canvas->placement_count, copies, canvas->alphabet_count};
    free(canvas->alphabet);
}

struct shaping_style canvas_style(const struct canvas *canvas, const struct element *element)
{
    const struct formats *formats = canvas->context->formats;
    return (struct shaping_style){.font = {element->font, element->weight, formats->han_region},
                                  .language = formats->language,
                                  .right_to_left = formats->right_to_left};
}

void canvas_shape(struct canvas *canvas, const UChar *units, int length, const struct shaping_style *style,
                  struct shaped_text *shaped)
{
    shape_text(canvas->context->shaper, units, length, style, shaped);
    if (shaped->missing)
        canvas_report(canvas, RENDER_MISSING_CHARACTER, "no font has the character U+%04X in \"%s\"",
                      (unsigned)shaped->missing, canvas->drawn_areas[canvas->index].id);
}

int aligned_offset(enum alignment alignment, bool right_to_left, int spare)
{
    if (alignment == ALIGN_CENTER)
        return spare / 2;
    return alignment == ALIGN_RIGHT || alignment == (right_to_left ? ALIGN_START : ALIGN_END) ? spare : 0;
}
