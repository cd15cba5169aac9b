#include "server/render/mask.h"

#include "server/base/alloc.h"

#include <string.h>

struct glyph_mask *mask_new(int width, int height)
{
    struct glyph_mask shape = {.width = width, .height = height};
    struct glyph_mask *mask = xcalloc(1, sizeof *mask + mask_bytes(&shape));
    *mask = shape;
    mask->bits = (const uint8_t *)(mask + 1);
    return mask;
}

/* 64-bit FNV-1a. Stamps that tags already hold are identified by this hash, so it must never change. */
static uint64_t hash_bytes(uint64_t hash, const uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ bytes[i]) * 0x100000001B3u;
    return hash;
}

static uint64_t hash_mask(const struct glyph_mask *mask)
{
    const uint8_t size[] = {mask->width >> 8, mask->width & 0xFF, mask->height >> 8, mask->height & 0xFF};
    return hash_bytes(hash_bytes(0xCBF29CE484222325u, size, sizeof size), mask->bits, mask_bytes(mask));
}

static void set_turned(struct glyph_mask *turned, int x, int y, int turns)
{
    int right = turned->width - 1, bottom = turned->height - 1;
    if (turns == 1)
        mask_set(turned, right - y, x);
    else if (turns == 2)
        mask_set(turned, right - x, bottom - y);
    else
        mask_set(turned, y, bottom - x);
}

struct glyph_mask *mask_turned(const struct glyph_mask *mask, int turns)
{
    struct glyph_mask *turned;
    if (turns == 0) {
        turned = mask_copy(mask);
    } else {
        turned = turns == 2 ? mask_new(mask->width, mask->height) : mask_new(mask->height, mask->width);
        for (int y = 0; y < mask->height; y++)
            for (int x = 0; x < mask->width; x++)
                if (mask_bit(mask, x, y))
                    set_turned(turned, x, y, turns);
    }
    turned->hash = hash_mask(turned);
    return turned;
}

struct glyph_mask *mask_copy(const struct glyph_mask *mask)
{
    struct glyph_mask *copy = mask_new(mask->width, mask->height);
    memcpy(copy + 1, mask->bits, mask_bytes(mask));
    copy->hash = mask->hash;
    return copy;
}
