#include "server/encode/changed_areas.h"

#include <string.h>

#include "proto/picture/format.h"

/* Changes this close together share an area: another area would cost about as many bytes as this many
 * unchanged rows or columns do. */
#define ROW_GAP 12
#define COLUMN_GAP 12

#define MAX_STRIDE BITMAP_STRIDE(PANEL_MAX_WIDTH)

struct comparison {
    const struct bitmap *before;
    const struct bitmap *after;
    struct changed_areas *changed;
};

static bool row_differs(const struct comparison *comparison, unsigned y)
{
    size_t stride = comparison->after->stride;
    for (unsigned plane = 0; plane < 2 && comparison->after->planes[plane]; plane++)
        if (memcmp(comparison->before->planes[plane] + y * stride,
                   comparison->after->planes[plane] + y * stride, stride) != 0)
            return true;
    return false;
}

/* Sets the bit of each column in which the row differs. */
static void mark_columns(const struct comparison *comparison, unsigned y, uint8_t columns[MAX_STRIDE])
{
    size_t stride = comparison->after->stride;
    for (unsigned plane = 0; plane < 2 && comparison->after->planes[plane]; plane++)
        for (size_t i = 0; i < stride; i++)
            columns[i] |= comparison->before->planes[plane][y * stride + i] ^
                          comparison->after->planes[plane][y * stride + i];
}

static bool is_marked(const uint8_t *columns, unsigned x)
{
    return (columns[x / 8] << x % 8) & 0x80;
}

static bool differs_between(const struct comparison *comparison, unsigned y, unsigned left, unsigned right)
{
    uint8_t columns[MAX_STRIDE] = {0};
    mark_columns(comparison, y, columns);
    for (unsigned x = left; x <= right; x++)
        if (is_marked(columns, x))
            return true;
    return false;
}

/* Adds an area, less any unchanged rows at its top and bottom. Bounds are inclusive, here and below. */
static bool add_area(const struct comparison *comparison, unsigned left, unsigned right, unsigned top,
                     unsigned bottom)
{
    struct changed_areas *changed = comparison->changed;
    if (changed->count == MAX_CHANGED_AREAS)
        return false;
    while (!differs_between(comparison, top, left, right))
        top++;
    while (!differs_between(comparison, bottom, left, right))
        bottom--;
    changed->areas[changed->count++] = (struct area){left, top, right - left + 1, bottom - top + 1};
    return true;
}

/* Splits a band of changed rows into areas, at each wide gap of unchanged columns. */
static bool split_band(const struct comparison *comparison, unsigned top, unsigned bottom)
{
    uint8_t columns[MAX_STRIDE] = {0};
    for (unsigned y = top; y <= bottom; y++)
        mark_columns(comparison, y, columns);
    unsigned width = comparison->after->width;
    for (unsigned x = 0; x < width; x++) {
        if (!is_marked(columns, x))
            continue;
        unsigned left = x, right = x;
        for (; x < width && x - right <= COLUMN_GAP; x++)
            if (is_marked(columns, x))
                right = x;
        if (!add_area(comparison, left, right, top, bottom))
            return false;
        x = right;
    }
    return true;
}

bool changed_areas_find(struct changed_areas *changed, const struct bitmap *before,
                        const struct bitmap *after)
{
    const struct comparison comparison = {before, after, changed};
    changed->count = 0;
    for (unsigned y = 0; y < after->height; y++) {
        if (!row_differs(&comparison, y))
            continue;
        unsigned top = y, bottom = y;
        for (; y < after->height && y - bottom <= ROW_GAP; y++)
            if (row_differs(&comparison, y))
                bottom = y;
        if (!split_band(&comparison, top, bottom))
            return false;
        y = bottom;
    }
    return true;
}
