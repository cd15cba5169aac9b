/* Draws box and line elements. */
#include "server/render/canvas.h"

#include <math.h>

/* How far a rounded corner pushes in a row of a box. */
static int corner_inset(int radius, int height, int row)
{
    int from_edge = min_int(row, height - 1 - row);
    if (from_edge >= radius)
        return 0;
    double rise = radius - from_edge - 0.5;
    return (int)lround(radius - sqrt((double)radius * radius - rise * rise));
}

void draw_box(struct canvas *canvas, const struct element *element)
{
    int width = canvas->frame.width, height = canvas->frame.height, border = element->border;
    int radius = min_int(element->radius, min_int(width, height) / 2), straight = max_int(radius, border);
    for (int y = 0, rows; y < height; y += rows) {
        rows = y == straight ? max_int(1, height - 2 * straight) : 1;
        int outer = corner_inset(radius, height, y);
        if (border == 0 || y < border || y >= height - border) {
            canvas_fill(canvas, (struct rect){outer, y, width - 2 * outer, rows}, canvas->ink);
            continue;
        }
        int inner = border + corner_inset(radius - border, height - 2 * border, y - border);
        canvas_fill(canvas, (struct rect){outer, y, inner - outer, rows}, canvas->ink);
        canvas_fill(canvas, (struct rect){width - inner, y, inner - outer, rows}, canvas->ink);
    }
}

void draw_line(struct canvas *canvas, const struct element *element)
{
    canvas_stroke(canvas, (struct rect){0, 0, canvas->frame.width, canvas->frame.height}, element->slope,
                  element->thickness);
}
