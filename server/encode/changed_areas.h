/* Finds the rectangles in which two bitmaps of one size differ. The caller owns all memory. */
#pragma once

#include <stdbool.h>

#include "proto/bitmap.h"

/* Each area uses up to four of a picture's PICTURE_MAX_ITEMS items. */
#define MAX_CHANGED_AREAS 16

struct area {
    uint16_t x;
    uint16_t y;
    uint16_t width;
    uint16_t height;
};

/* The areas do not overlap. */
struct changed_areas {
    struct area areas[MAX_CHANGED_AREAS];
    unsigned count;
};

/* False when the differences are scattered over more areas than fit. */
bool changed_areas_find(struct changed_areas *changed, const struct bitmap *before,
                        const struct bitmap *after);
