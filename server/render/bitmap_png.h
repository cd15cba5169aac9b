/* A tag's picture as a PNG file. Safe on any thread. */
#pragma once

#include "proto/bitmap.h"
#include "proto/panel.h"

/* The picture in landscape, unscaled, with a palette of pure white, black, red and yellow. `bitmap` is in the
 * order in which the panel's controller scans it. The caller frees the result. */
uint8_t *bitmap_png(const struct bitmap *bitmap, const struct panel *panel, size_t *size);

/* The same as a shopper sees it, when the label was rendered at `rotation`. */
uint8_t *bitmap_png_upright(const struct bitmap *bitmap, const struct panel *panel, unsigned rotation,
                            size_t *size);
