/* Draws text elements. */
#include "server/render/canvas.h"

enum {
    LARGEST_SMALL_SIZE = 22 /* Pixels. See `small` in struct shaping_style. */
};

static const struct shaped_glyph *shape_ellipsis(struct render_context *context,
                                                 const struct shaping_style *style)
{
    shape_text(context->shaper, u"…", 1, style, &context->extra_shaped);
    return context->extra_shaped.count ? context->extra_shaped.glyphs : NULL;
}

static void report_no_room(struct canvas *canvas, const struct element *element, unsigned traits)
{
    if (traits & TRAIT_AMOUNT)
        canvas_report(canvas, RENDER_PRICE_DOES_NOT_FIT,
                      "the %s in the template's \"%s\" does not fit its box",
                      traits & TRAIT_CONDITION ? "condition" : "amount", element->id);
    else
        canvas_report(canvas, RENDER_LEFT_OUT, "the template's \"%s\" does not fit its box and is left out",
                      element->id);
}

/* Only a price's digits are struck out, since a stroke through a small € looks like a £. Digits are about
 * three quarters of the size high. */
static struct rect part_to_strike(const struct line *line, int size)
{
    struct rect across = rect_is_empty(line->digits) ? line->ink : line->digits;
    return (struct rect){across.x - 1, -size * 3 / 4, across.width + 2, size * 3 / 4};
}

/* Text at the top or the bottom of its box leaves the rest of it to others. */
static struct rect part_taken(const struct element *element, int top, int height)
{
    struct rect box = element->box;
    if (element->turns || element->valign == ALIGN_CENTER)
        return box;
    return (struct rect){box.x, box.y + top, box.width, height};
}

static void draw_paragraph(struct canvas *canvas, const struct element *element, unsigned traits)
{
    const struct paragraph *paragraph = &canvas->context->paragraph;
    bool right_to_left =
        element->follows ? canvas->lead_right_to_left : canvas->context->shaped.right_to_left;
    int top = aligned_offset(element->valign, false, canvas->frame.height - paragraph->height);
    if (!element->follows) {
        canvas->lead_unused_height = element->turns ? 0 : canvas->frame.height - top - paragraph->height;
        canvas->lead_right_to_left = right_to_left;
    }
    canvas->drawn_areas[canvas->index].taken = part_taken(element, top, paragraph->height);
    canvas->drawn_areas[canvas->index].valign = element->turns ? ALIGN_CENTER : element->valign;
    int lefts[PARAGRAPH_MAX_LINES];
    struct rect extent = {0};
    for (int i = 0; i < paragraph->line_count; i++) {
        lefts[i] =
            aligned_offset(element->align, right_to_left, canvas->frame.width - paragraph->lines[i].width);
        extent =
            rect_union(extent, rect_moved(paragraph->lines[i].ink, lefts[i], top + paragraph->baselines[i]));
    }
    canvas_claim(canvas, extent, traits & TRAIT_AMOUNT ? PROTECT_AMOUNT : PROTECT_TEXT);

    for (int i = 0; i < paragraph->line_count; i++) {
        const struct line *line = &paragraph->lines[i];
        int baseline = top + paragraph->baselines[i], size = paragraph->size;
        canvas_line(canvas, line, lefts[i], baseline, traits & TRAIT_FOLLOWS_PRICE);
        if (element->strike)
            canvas_strike(canvas, rect_moved(part_to_strike(line, size), lefts[i], baseline));
    }
}

/* With `may_cut`, the text may end in an ellipsis. */
static bool fit_text(struct canvas *canvas, const struct element *element, const struct shaping_style *style,
                     bool may_cut)
{
    struct render_context *context = canvas->context;
    canvas_shape(canvas, context->text.units, context->text.length, style, &context->shaped);
    struct paragraph_request request = {
        .text = &context->text,
        .shaped = &context->shaped,
        .ellipsis = may_cut ? shape_ellipsis(context, style) : NULL,
        .breaker = context->formats->line_breaker,
        .width = canvas->frame.width,
        .height = canvas->frame.height,
        .size = element->size,
        .min_size = element->min_size,
        .max_lines = element->lines,
    };
    return paragraph_fit(&context->paragraph, context->glyphs, &request);
}

/* Drops the pattern's last parts until the text fits, which looks tidier than a cut word. Only the first part
 * is ever cut. */
static bool fit_parts(struct canvas *canvas, const struct element *element, const struct shaping_style *style,
                      const struct filled_text *filled)
{
    struct text *text = &canvas->context->text;
    for (int part = filled->part_count - 1; part > 0; part--) {
        if (fit_text(canvas, element, style, false))
            return true;
        text->length = filled->part_ends[part - 1];
        text->overflowed = false;
    }
    return fit_text(canvas, element, style, true);
}

void draw_text(struct canvas *canvas, const struct element *element)
{
    struct filled_text filled = pattern_fill(&canvas->binding, element->text, &canvas->context->text);
    unsigned traits = filled.traits;
    if (!element->follows)
        canvas->lead_unused_height = 0;
    canvas->drawn_traits |= traits;
    if (canvas->context->text.length == 0)
        return;
    struct shaping_style style = canvas_style(canvas, element);
    style.small = element->size <= LARGEST_SMALL_SIZE;
    style.tabular = traits & TRAIT_FOLLOWS_PRICE;
    if (!(traits & TRAIT_WHOLE ? fit_text(canvas, element, &style, false)
                               : fit_parts(canvas, element, &style, &filled))) {
        report_no_room(canvas, element, traits);
        return;
    }
    draw_paragraph(canvas, element, traits);
    if (traits & TRAIT_FOLLOWS_PRICE)
        canvas_hint_digits(canvas, &style, canvas->context->paragraph.size);
}
