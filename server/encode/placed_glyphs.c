#include "server/encode/placed_glyphs.h"

#include "server/encode/bitmaps.h"

/* Leaves some items for patches. */
#define MAX_GLYPHS (PICTURE_MAX_ITEMS - 12)

bool placed_glyphs_can_use(const struct glyph_mask *mask, const struct bitmap *wanted)
{
    return mask && mask->bits && mask->width > 0 && mask->width <= wanted->width && mask->height > 0 &&
           mask->height <= wanted->height;
}

static bool is_inside(const struct glyph_placement *placement, const struct bitmap *wanted)
{
    return placement->x >= 0 && placement->x + placement->mask->width <= wanted->width && placement->y >= 0 &&
           placement->y + placement->mask->height <= wanted->height;
}

/* Whether `wanted` has the item's ink at every set pixel of the mask. False for an empty mask. */
static bool is_drawn(const struct picture_item *item, const uint8_t *bits, const struct bitmap *wanted)
{
    if (item->ink > (wanted->planes[1] ? INK_YELLOW : INK_BLACK))
        return false;
    unsigned any = 0;
    for (unsigned row = 0; row < item->height; row++) {
        for (unsigned i = 0; i < picture_row_bytes(item->width); i++) {
            unsigned inked = *bits++ & bitmap_byte_mask(item->width, i);
            if (inked && (inked & ~bitmap_match_ink(wanted, item->x + 8 * i, item->y + row, item->ink)))
                return false;
            any |= inked;
        }
    }
    return any != 0;
}

void placed_glyphs_select(struct placed_glyphs *glyphs, const struct picture_hints *hints,
                          const struct bitmap *wanted)
{
    uint16_t memory_by_row[PANEL_MAX_HEIGHT] = {0};
    glyphs->count = 0;
    for (size_t i = 0; hints && i < hints->placement_count && glyphs->count < MAX_GLYPHS; i++) {
        const struct glyph_placement *placement = &hints->placements[i];
        const struct glyph_mask *mask = placement->mask;
        if (!placed_glyphs_can_use(mask, wanted) || !is_inside(placement, wanted))
            continue;
        struct picture_item item = {placement->x, placement->y, mask->width, mask->height, 0, placement->ink};
        uint32_t memory = picture_item_memory(&item);
        bool fits = true;
        for (unsigned y = item.y; y < item.y + item.height; y++)
            fits &= memory_by_row[y] + memory <= PICTURE_STAMP_MEMORY;
        if (!fits || !is_drawn(&item, mask->bits, wanted))
            continue;
        for (unsigned y = item.y; y < item.y + item.height; y++)
            memory_by_row[y] += memory;
        glyphs->items[glyphs->count] = item;
        glyphs->masks[glyphs->count++] = mask;
    }
}

void placed_glyphs_paint(const struct placed_glyphs *glyphs, struct bitmap *bitmap)
{
    for (uint32_t i = 0; i < glyphs->count; i++)
        bitmap_paint(bitmap, &glyphs->items[i], glyphs->masks[i]->bits);
}

/* The commonest ink, other than the glyph's own, on the edge of a box one pixel larger than the glyph. */
static uint8_t ink_around(const struct picture_item *item, const struct bitmap *wanted)
{
    unsigned left = item->x - (item->x > 0), top = item->y - (item->y > 0);
    unsigned right = item->x + item->width - (item->x + item->width == wanted->width);
    unsigned bottom = item->y + item->height - (item->y + item->height == wanted->height);
    unsigned votes[PANEL_MAX_INKS] = {0};
    for (unsigned x = left; x <= right; x++) {
        votes[bitmap_ink(wanted, x, top)]++;
        votes[bitmap_ink(wanted, x, bottom)]++;
    }
    for (unsigned y = top; y <= bottom; y++) {
        votes[bitmap_ink(wanted, left, y)]++;
        votes[bitmap_ink(wanted, right, y)]++;
    }
    uint8_t best = item->ink;
    votes[best] = 0;
    for (uint8_t ink = 0; ink < PANEL_MAX_INKS; ink++)
        if (votes[ink] > votes[best])
            best = ink;
    return best;
}

struct bitmap placed_glyphs_remove(const struct placed_glyphs *glyphs, const struct bitmap *wanted)
{
    struct bitmap bitmap = bitmap_copy(wanted);
    for (uint32_t i = 0; i < glyphs->count; i++) {
        struct picture_item item = glyphs->items[i];
        item.ink = ink_around(&item, wanted);
        bitmap_paint(&bitmap, &item, glyphs->masks[i]->bits);
    }
    return bitmap;
}
