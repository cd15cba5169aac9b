#include "server/render/raster.h"

#include "server/base/alloc.h"
#include "server/render/mask.h"

#include <endian.h>
#include <string.h>

/* Rows are worked on in words of 64 pixels, the leftmost in the highest bit. */
static uint64_t load_word(const uint8_t *plane, const struct bitmap *bitmap, int word, int y)
{
    uint64_t bits;
    memcpy(&bits, plane + (size_t)y * bitmap->stride + word * 8, sizeof bits);
    return be64toh(bits);
}

static void paint_word(struct bitmap *bitmap, int word, int y, uint64_t pixels, enum ink ink)
{
    for (int plane = 0; plane < 2 && bitmap->planes[plane]; plane++) {
        uint64_t bits = load_word(bitmap->planes[plane], bitmap, word, y);
        bits = htobe64(ink >> plane & 1 ? bits | pixels : bits & ~pixels);
        memcpy(bitmap->planes[plane] + (size_t)y * bitmap->stride + word * 8, &bits, sizeof bits);
    }
}

/* The pixels of a word that lie in the rectangle's columns, of which there is at least one. */
static uint64_t columns(struct rect rect, int word)
{
    int first = max_int(rect.x - word * 64, 0), end = min_int(rect.x + rect.width - word * 64, 64);
    return UINT64_MAX >> first & UINT64_MAX << (64 - end);
}

static struct rect clipped(const struct bitmap *bitmap, struct rect rect)
{
    rect = rect_intersection(rect, (struct rect){0, 0, bitmap->width, bitmap->height});
    return rect_is_empty(rect) ? (struct rect){0} : rect;
}

struct bitmap raster_new(const struct panel *panel)
{
    struct bitmap bitmap = {panel->width, panel->height, bitmap_stride(panel->width), {NULL, NULL}};
    size_t size = (size_t)bitmap.stride * bitmap.height;
    bitmap.planes[0] = xcalloc(panel->inks > 2 ? 2 : 1, size);
    if (panel->inks > 2)
        bitmap.planes[1] = bitmap.planes[0] + size;
    return bitmap;
}

void raster_fill(struct bitmap *bitmap, struct rect rect, enum ink ink)
{
    rect = clipped(bitmap, rect);
    for (int word = rect.x / 64; word * 64 < rect.x + rect.width; word++) {
        uint64_t pixels = columns(rect, word);
        for (int y = rect.y; y < rect.y + rect.height; y++)
            paint_word(bitmap, word, y, pixels, ink);
    }
}

/* The 64 pixels of a mask's row from column `x`, which may be negative. */
static uint64_t mask_word(const uint8_t *row, int stride, int x)
{
    uint64_t pixels = 0;
    for (int byte = max_int(x, 0) / 8; byte < stride && byte * 8 < x + 64; byte++) {
        int shift = 56 + x - byte * 8;
        pixels |= shift >= 0 ? (uint64_t)row[byte] << shift : (uint64_t)row[byte] >> -shift;
    }
    return pixels;
}

void raster_draw_mask(struct bitmap *bitmap, const struct glyph_mask *mask, int x, int y, enum ink ink)
{
    struct rect rect = clipped(bitmap, (struct rect){x, y, mask->width, mask->height});
    int stride = (int)mask_stride(mask);
    for (int word = rect.x / 64; word * 64 < rect.x + rect.width; word++) {
        uint64_t inside = columns(rect, word);
        for (int row = rect.y; row < rect.y + rect.height; row++) {
            uint64_t pixels = mask_word(mask->bits + (row - y) * stride, stride, word * 64 - x);
            paint_word(bitmap, word, row, pixels & inside, ink);
        }
    }
}

bool raster_has_ink(const struct bitmap *bitmap, struct rect rect, enum ink ink)
{
    rect = clipped(bitmap, rect);
    for (int word = rect.x / 64; word * 64 < rect.x + rect.width; word++) {
        for (int y = rect.y; y < rect.y + rect.height; y++) {
            uint64_t matches = columns(rect, word);
            for (int plane = 0; plane < 2; plane++) {
                uint64_t bits = bitmap->planes[plane] ? load_word(bitmap->planes[plane], bitmap, word, y) : 0;
                matches &= ink >> plane & 1 ? bits : ~bits;
            }
            if (matches)
                return true;
        }
    }
    return false;
}
