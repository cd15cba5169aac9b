#include "tests/unit/render/labels.h"

#include "server/render/mask.h"

#include <stdio.h>
#include <string.h>

json_t *quoted_json(const char *text)
{
    char *copy = xstrdup(text);
    for (char *quote = copy; (quote = strchr(quote, '\''));)
        *quote = '"';
    json_error_t error;
    json_t *json = json_loads(copy, JSON_DECODE_ANY, &error);
    free(copy);
    if (!json)
        fail_msg("%s in %s", error.text, text);
    return json;
}

struct drawing draw_with(const struct label_template *template, const struct label_content *content,
                         const char *panel, unsigned rotation)
{
    struct render_request request = {content, template, panel_by_id(panel), rotation};
    return (struct drawing){render_label(&request), frame_of_label(request.panel, rotation)};
}

struct drawing draw_elements(const struct label_content *content, const char *panel, unsigned rotation,
                             const char *format, ...)
{
    char elements[4000];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(elements, sizeof elements, format, arguments);
    va_end(arguments);

    struct frame frame = frame_of_label(panel_by_id(panel), rotation);
    char *text = xasprintf("{'layouts': [{'width': %d, 'height': %d, 'elements': [%s]}]}", frame.width,
                           frame.height, elements);
    json_t *document = quoted_json(text);
    struct error error;
    struct label_template *template = label_template_parse(document, NULL, &error);
    if (!template)
        fail_msg("%s", error.message);
    struct drawing drawing = draw_with(template, content, panel, rotation);
    label_template_release(template);
    json_decref(document);
    free(text);
    return drawing;
}

void drawing_free(struct drawing drawing)
{
    label_free(drawing.label);
}

enum ink ink_at(const struct drawing *drawing, int x, int y)
{
    struct rect pixel = frame_place(&drawing->frame, (struct rect){x, y, 1, 1});
    return bitmap_ink(&drawing->label->bitmap, pixel.x, pixel.y);
}

size_t ink_count(const struct drawing *drawing, struct rect area, enum ink ink)
{
    size_t count = 0;
    for (int y = area.y; y < area.y + area.height; y++)
        for (int x = area.x; x < area.x + area.width; x++)
            count += ink_at(drawing, x, y) == ink;
    return count;
}

struct rect inked_area(const struct drawing *drawing, struct rect area)
{
    struct rect inked = {0};
    for (int y = area.y; y < area.y + area.height; y++)
        for (int x = area.x; x < area.x + area.width; x++)
            if (ink_at(drawing, x, y) != INK_WHITE)
                inked = rect_union(inked, (struct rect){x, y, 1, 1});
    return inked;
}

struct rect whole_of(const struct drawing *drawing)
{
    return (struct rect){0, 0, drawing->frame.width, drawing->frame.height};
}

bool same_drawings(struct drawing a, struct drawing b)
{
    bool same = a.frame.width == b.frame.width && a.frame.height == b.frame.height;
    for (int y = 0; same && y < a.frame.height; y++)
        for (int x = 0; same && x < a.frame.width; x++)
            same = ink_at(&a, x, y) == ink_at(&b, x, y);
    drawing_free(a);
    drawing_free(b);
    return same;
}

int differing_height(const struct drawing *a, const struct drawing *b)
{
    const struct bitmap *first = &a->label->bitmap, *second = &b->label->bitmap;
    struct rect found = {0};
    for (int y = 0; y < first->height; y++) {
        size_t row = (size_t)y * first->stride;
        if (memcmp(first->planes[0] + row, second->planes[0] + row, first->stride) == 0 &&
            (!first->planes[1] ||
             memcmp(first->planes[1] + row, second->planes[1] + row, first->stride) == 0))
            continue;
        for (int x = 0; x < first->width; x++)
            if (bitmap_ink(first, x, y) != bitmap_ink(second, x, y))
                found = rect_union(found, (struct rect){x, y, 1, 1});
    }
    return a->frame.turns % 2 ? found.width : found.height;
}

bool has_warning(const struct drawing *drawing, enum render_problem problem)
{
    for (size_t i = 0; i < drawing->label->warning_count; i++)
        if (drawing->label->warnings[i].problem == problem)
            return true;
    return false;
}

void assert_no_problem(const struct drawing *drawing, const char *about)
{
    const struct label *label = drawing->label;
    if (label->faulty || label->warning_count)
        fail_msg("%s at %d x %d: %s", about, drawing->frame.width, drawing->frame.height,
                 label->faulty ? label->fault.message : label->warnings[0].message);
}

/* Unless `exactly`, the glyph's blank pixels may have ink from a neighbour or a strike. */
static void assert_glyph_shows(const struct bitmap *bitmap, const struct glyph_placement *glyph, bool exactly)
{
    const struct glyph_mask *mask = glyph->mask;
    assert_true(glyph->x >= 0 && glyph->x + mask->width <= bitmap->width);
    assert_true(glyph->y >= 0 && glyph->y + mask->height <= bitmap->height);
    for (int y = 0; y < mask->height; y++) {
        for (int x = 0; x < mask->width; x++) {
            bool inked = bitmap_ink(bitmap, glyph->x + x, glyph->y + y) == glyph->ink;
            if (mask_bit(mask, x, y) ? !inked : inked && exactly)
                fail_msg("the glyph at %d, %d is not on the label as it was drawn", glyph->x, glyph->y);
        }
    }
}

void read_price(const struct drawing *drawing, char digits[32])
{
    /* The alphabet starts with the ten digits of the cents, and then the ten of the whole units. */
    const struct picture_hints *hints = &drawing->label->hints;
    assert_true(hints->alphabet_count >= 20);
    size_t length = 0;
    for (size_t i = 0; i < hints->placement_count; i++) {
        size_t letter = 0;
        while (letter < 20 && hints->alphabet[letter] != hints->placements[i].mask)
            letter++;
        if (letter < 20 && length < 31)
            digits[length++] = (char)('0' + letter % 10);
        assert_glyph_shows(&drawing->label->bitmap, &hints->placements[i], letter < 20);
    }
    digits[length] = '\0';
}
