/* Patches let a diff keep a backdrop that is slightly out of date: each changed area is covered with a fill
 * and single-use stamps. The caller owns all memory. */
#pragma once

#include "server/encode/picture_builder.h"
#include "server/encode/placed_glyphs.h"

/* Adds the items needed so that `backdrop`, those items and then `glyphs` give `wanted`. A plain price change
 * needs none. It paints on `backdrop`. False when the items would not fit a tag, or need more than `budget`
 * bytes of new stamps. */
bool patches_add(struct picture_builder *builder, struct bitmap *backdrop, const struct placed_glyphs *glyphs,
                 const struct bitmap *wanted, size_t budget);
