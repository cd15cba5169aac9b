#include "server/encode/bitmaps.h"

#include <string.h>

#include "server/base/alloc.h"

static size_t plane_bytes(const struct bitmap *bitmap)
{
    return (size_t)bitmap->stride * bitmap->height;
}

struct bitmap bitmap_new(struct picture_geometry geometry)
{
    struct bitmap bitmap = {geometry.width, geometry.height, bitmap_stride(geometry.width), {NULL, NULL}};
    for (unsigned plane = 0; plane < picture_plane_count(geometry); plane++)
        bitmap.planes[plane] = xcalloc(plane_bytes(&bitmap), 1);
    return bitmap;
}

struct bitmap bitmap_copy(const struct bitmap *bitmap)
{
    struct bitmap copy = *bitmap;
    for (unsigned plane = 0; plane < 2 && bitmap->planes[plane]; plane++)
        copy.planes[plane] = xmemdup(bitmap->planes[plane], plane_bytes(bitmap));
    return copy;
}

struct bitmap bitmap_read(struct picture_reader *reader, struct picture_geometry geometry,
                          bitmap_row_source *next_row)
{
    struct bitmap bitmap = bitmap_new(geometry);
    const uint8_t *rows[2];
    for (size_t at = 0; next_row(reader, rows); at += bitmap.stride)
        for (unsigned plane = 0; plane < 2 && bitmap.planes[plane]; plane++)
            memcpy(bitmap.planes[plane] + at, rows[plane], picture_row_bytes(bitmap.width));
    return bitmap;
}

void bitmap_free(struct bitmap *bitmap)
{
    free(bitmap->planes[0]);
    free(bitmap->planes[1]);
    *bitmap = (struct bitmap){0};
}

void bitmap_paint(struct bitmap *bitmap, const struct picture_item *item, const uint8_t *mask)
{
    for (unsigned row = 0; row < item->height; row++) {
        size_t at = (size_t)(item->y + row) * bitmap->stride;
        uint8_t *const planes[2] = {bitmap->planes[0] + at,
                                    bitmap->planes[1] ? bitmap->planes[1] + at : NULL};
        picture_paint_row(planes, item, mask + row * picture_row_bytes(item->width));
    }
}
