/* Covers what a held backdrop has wrong with fills and one-off stamps. The caller owns all memory. */
#pragma once

#include "server/encode/picture_builder.h"
#include "server/encode/placed_glyphs.h"

/* Adds the items that, under `glyphs`, turn `backdrop` into `wanted`: none after a plain price change.
 * `backdrop` is painted on. False when they would not fit a tag, or take more than `budget` new bytes. */
bool patches_add(struct picture_builder *builder, struct bitmap *backdrop, const struct placed_glyphs *glyphs,
                 const struct bitmap *wanted, size_t budget);
