/* What the renderer's tests share. JSON is written with ' for ", and coordinates are upright. */
#pragma once

#include "tests/unit/support/test.h"

#include "server/render/geometry.h"
#include "server/render/render.h"
#include "server/render/template.h"

#define TEST_STORE ((struct label_store){"EUR", 2, "en", "UTC"})

/* Release with drawing_free(). */
struct drawing {
    struct label *label;
    struct frame frame;
};

json_t *quoted_json(const char *text);

struct drawing draw_with(const struct label_template *template, const struct label_content *content,
                         const char *panel, unsigned rotation);

/* Draws elements, given without the array's brackets, in a layout of exactly the label's size. */
struct drawing draw_elements(const struct label_content *content, const char *panel, unsigned rotation,
                             const char *format, ...) PRINTF_LIKE(4);

void drawing_free(struct drawing drawing);

enum ink ink_at(const struct drawing *drawing, int x, int y);
size_t ink_count(const struct drawing *drawing, struct rect area, enum ink ink);

/* Around everything in the area that is not white. */
struct rect inked_area(const struct drawing *drawing, struct rect area);
struct rect whole_of(const struct drawing *drawing);

/* Compares what a shopper sees, and frees both. */
bool same_drawings(struct drawing a, struct drawing b);

/* The height of all that differs between two drawings for the same panel and rotation; 0 if nothing does. */
int differing_height(const struct drawing *a, const struct drawing *b);

bool has_warning(const struct drawing *drawing, enum render_problem problem);
void assert_no_problem(const struct drawing *drawing, const char *about);

/* Reads back the digits of the first price drawn, which must have raised cents. Fails unless every hinted
 * glyph is on the label, and those digits match pixel for pixel. */
void read_price(const struct drawing *drawing, char digits[32]);
