/* One label while it is being drawn. Elements draw through here, in the coordinates of their own box, so that
 * the canvas can detect overlaps and collect the encoder's hints. It lives on the stack of one render_label()
 * call, and borrows all but its two arrays of hints. */
#pragma once

#include "server/render/render.h"
#include "server/render/render_context.h"
#include "server/render/template/layout.h"
#include "server/render/template/pattern.h"

/* What it means when another element overlaps this one. */
enum protection {
    PROTECT_NONE,   /* Nothing: boxes, lines and pictures may be drawn over. */
    PROTECT_TEXT,   /* A warning. */
    PROTECT_AMOUNT, /* A fault. */
};

struct drawn_area {
    const char *id;
    enum protection protection;
    struct rect extent; /* Around all that the element drew, in the bitmap. */
    struct rect taken;  /* The part of a text's box that elements with `yields` keep out of, in the label. */
    enum alignment valign; /* Of that text. */
};

struct canvas {
    struct label *label;
    const struct panel *panel;
    struct render_context *context;
    struct binding binding;
    struct drawn_area drawn_areas[LAYOUT_MAX_ELEMENTS]; /* By element. */
    unsigned drawn_traits;                              /* Of the fields drawn so far. */
    size_t ink_changes;                                 /* In the pictures drawn so far. */

    /* Of the last text without `follows`. Texts with it move up by that height, and take that direction. */
    int lead_unused_height;
    bool lead_right_to_left;

    /* The element being drawn. */
    int index;
    struct frame frame;
    enum ink ink;
    uint64_t overlapped; /* A bit for each earlier element that it overlaps. */

    /* The hints so far: where glyphs of prices were drawn, and every glyph that another price might need (the
     * alphabet). The masks belong to the glyph cache. */
    struct glyph_placement *placements;
    size_t placement_count, placement_capacity;
    const struct glyph_mask **alphabet;
    size_t alphabet_count, alphabet_capacity;
};

/* Each draws an element that has been scaled to the label. */
void draw_text(struct canvas *canvas, const struct element *element);
void draw_price(struct canvas *canvas, const struct element *element);
void draw_barcode(struct canvas *canvas, const struct element *element);
void draw_picture(struct canvas *canvas, const struct element *element);
void draw_box(struct canvas *canvas, const struct element *element);
void draw_line(struct canvas *canvas, const struct element *element);

/* Records the area that the element is about to draw in, and reports any overlap with earlier elements. */
void canvas_claim(struct canvas *canvas, struct rect area, enum protection protection);

void canvas_fill(struct canvas *canvas, struct rect rect, enum ink ink);

/* `mask` must already be turned like the frame; `rect` is in the element's upright coordinates. */
void canvas_draw_mask(struct canvas *canvas, const struct glyph_mask *mask, struct rect rect, enum ink ink);

/* A straight stroke from one side of the rectangle to the other. */
void canvas_stroke(struct canvas *canvas, struct rect rect, enum slope slope, int thickness);

/* Strikes out digits that fill the rectangle. */
void canvas_strike(struct canvas *canvas, struct rect digits);

/* Draws a line of text whose baseline starts at (x, y). With `hinted`, its glyphs are added to the hints. */
void canvas_line(struct canvas *canvas, const struct line *line, int x, int y, bool hinted);

/* Adds the ten digits in this style to the alphabet, so that a tag can hold them for later prices. */
void canvas_hint_digits(struct canvas *canvas, const struct shaping_style *style, int size);

/* Gives the label its own copy of the hints, and frees the canvas's. */
void canvas_finish(struct canvas *canvas);

/* Reports a fault or a warning for the element being drawn. Only a label's first fault is kept. */
void canvas_report(struct canvas *canvas, enum render_problem problem, const char *format, ...)
    PRINTF_LIKE(3);

struct shaping_style canvas_style(const struct canvas *canvas, const struct element *element);

/* shape_text(), reporting a character that no font has. */
void canvas_shape(struct canvas *canvas, const UChar *units, int length, const struct shaping_style *style,
                  struct shaped_text *shaped);

/* The offset that aligns something within its box, when it leaves `spare` pixels free. */
int aligned_offset(enum alignment alignment, bool right_to_left, int spare);
