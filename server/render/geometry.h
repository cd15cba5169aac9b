/* Rectangles, and frames: boxes with their own coordinates, turned by a multiple of 90 degrees. Plain values
 * in whole pixels, safe on any thread. */
#pragma once

#include "proto/panel.h"

struct rect {
    int x, y, width, height;
};

/* Whatever draws in a frame sees an upright box from (0, 0) to (width, height). */
struct frame {
    int origin_x, origin_y; /* Where its top left corner lies in the bitmap. */
    int turns;              /* Quarter turns clockwise, 0 to 3. */
    int width, height;
};

static inline int min_int(int a, int b)
{
    return a < b ? a : b;
}

static inline int max_int(int a, int b)
{
    return a > b ? a : b;
}

static inline bool rect_is_empty(struct rect rect)
{
    return rect.width <= 0 || rect.height <= 0;
}

static inline struct rect rect_moved(struct rect rect, int x, int y)
{
    return (struct rect){rect.x + x, rect.y + y, rect.width, rect.height};
}

/* Empty when they do not meet. */
struct rect rect_intersection(struct rect a, struct rect b);

/* The smallest rectangle around both. An empty one is ignored. */
struct rect rect_union(struct rect a, struct rect b);

/* The frame in which a whole label is upright, within the bitmap as the panel scans it. `rotation` is in
 * degrees. */
struct frame frame_of_label(const struct panel *panel, unsigned rotation);

/* The frame of a box within `outer`, whose content is turned by `turns` more quarters. */
struct frame frame_within(const struct frame *outer, struct rect box, int turns);

/* Where a rectangle of the frame lies in the bitmap. */
struct rect frame_place(const struct frame *frame, struct rect rect);
