/* One label while it is being drawn. Elements draw through here, in the coordinates of their own box, so that
 * the canvas can tell when one runs into another and can collect the encoder's hints. */
#pragma once

#include "server/render/render.h"
#include "server/render/render_context.h"
#include "server/render/template/layout.h"
#include "server/render/template/pattern.h"

/* How much it matters that nothing runs into an element. */
enum protection {
    PROTECT_NONE, /* Boxes, lines and pictures are there to be drawn on. */
    PROTECT_TEXT,
    PROTECT_AMOUNT,
};

struct drawn_area {
    const char *id;
    enum protection protection;
    struct rect extent; /* Around all that the element drew, in the bitmap. */
};

struct canvas {
    struct label *label;
    const struct panel *panel;
    struct render_context *context;
    struct binding binding;
    struct drawn_area drawn_areas[LAYOUT_MAX_ELEMENTS];
    bool has_price;
    size_t ink_changes; /* In the pictures drawn so far. */

    /* The last text that follows no other. */
    int lead_unused_height;
    bool lead_right_to_left;

    /* The element being drawn. */
    int index;
    struct frame frame;
    enum ink ink;
    uint64_t overlapped; /* The earlier elements that it has run into. */

    /* The hints so far. Their masks are the glyph cache's. */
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

/* Reserves an area for what the element is about to draw. */
void canvas_claim(struct canvas *canvas, struct rect area, enum protection protection);

void canvas_fill(struct canvas *canvas, struct rect rect, enum ink ink);

/* The mask is already turned as the frame is; `rect` is where it lies upright. */
void canvas_draw_mask(struct canvas *canvas, const struct glyph_mask *mask, struct rect rect, enum ink ink);

/* A straight stroke from one side of the rectangle to the other. */
void canvas_stroke(struct canvas *canvas, struct rect rect, enum slope slope, int thickness);

/* Strikes out digits that fill the rectangle. */
void canvas_strike(struct canvas *canvas, struct rect digits);

/* (x, y) is the start of the baseline. `hinted` tells the encoder where the glyphs went. */
void canvas_line(struct canvas *canvas, const struct line *line, int x, int y, bool hinted);

/* Tells the encoder that other prices would need the ten digits in this style. */
void canvas_hint_digits(struct canvas *canvas, const struct shaping_style *style, int size);

/* Gives the label its own copy of the hints, and frees the canvas's. */
void canvas_finish(struct canvas *canvas);

/* Notes a fault or a warning against the element being drawn. */
void canvas_report(struct canvas *canvas, enum render_problem problem, const char *format, ...)
    PRINTF_LIKE(3);

struct shaping_style canvas_style(const struct canvas *canvas, const struct element *element);

/* shape_text(), reporting a character that no font has. */
void canvas_shape(struct canvas *canvas, const UChar *units, int length, const struct shaping_style *style,
                  struct shaped_text *shaped);

/* Where something starts that leaves `spare` pixels of its box free. */
int aligned_offset(enum alignment alignment, bool right_to_left, int spare);
