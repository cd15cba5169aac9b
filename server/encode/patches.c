#include "server/encode/patches.h"

#include "server/encode/bitmaps.h"
#include "server/encode/changed_areas.h"

/* Fills `bits` with a mask of the area's pixels that have this ink, and counts them. */
static unsigned extract_ink(const struct bitmap *bitmap, struct area area, unsigned ink, uint8_t *bits)
{
    unsigned count = 0;
    for (unsigned y = area.y; y < area.y + area.height; y++) {
        for (unsigned i = 0; i < picture_row_bytes(area.width); i++) {
            *bits = bitmap_match_ink(bitmap, area.x + 8 * i, y, ink) & bitmap_byte_mask(area.width, i);
            count += __builtin_popcount(*bits++);
        }
    }
    return count;
}

/* A fill in the area's commonest ink, then a stamp for each other ink that it has. */
static bool patch_area(struct picture_builder *builder, const struct bitmap *clean, struct area area)
{
    size_t mask_bytes = (size_t)picture_row_bytes(area.width) * area.height;
    uint8_t *masks = xmalloc(PANEL_MAX_INKS * mask_bytes);
    unsigned counts[PANEL_MAX_INKS] = {0}, commonest = 0;
    for (unsigned ink = 0; ink < (clean->planes[1] ? PANEL_MAX_INKS : 2); ink++) {
        counts[ink] = extract_ink(clean, area, ink, masks + ink * mask_bytes);
        if (counts[ink] > counts[commonest])
            commonest = ink;
    }
    struct picture_item item = {area.x, area.y, area.width, area.height, PICTURE_FILL, commonest};
    bool fits = picture_builder_add_item(builder, item, NULL, STAMP_PATCH);
    for (item.ink = 0; item.ink < PANEL_MAX_INKS && fits; item.ink++) {
        struct glyph_mask mask = {area.width, area.height, masks + item.ink * mask_bytes, 0};
        if (item.ink != commonest && counts[item.ink] > 0)
            fits = picture_builder_add_item(builder, item, &mask, STAMP_PATCH);
    }
    free(masks);
    return fits;
}

bool patches_add(struct picture_builder *builder, struct bitmap *backdrop, const struct placed_glyphs *glyphs,
                 const struct bitmap *wanted, size_t budget)
{
    struct changed_areas changed;
    placed_glyphs_paint(glyphs, backdrop);
    if (!changed_areas_find(&changed, backdrop, wanted))
        return false;
    if (changed.count == 0)
        return true;
    /* Without the glyphs a patch stays the same from one price to the next, and is sent only once. */
    struct bitmap clean = placed_glyphs_remove(glyphs, wanted);
    bool fits = true;
    for (unsigned i = 0; i < changed.count && fits; i++)
        fits = patch_area(builder, &clean, changed.areas[i]) &&
               picture_builder_new_bytes(builder, STAMP_PATCH) <= budget;
    bitmap_free(&clean);
    return fits;
}
