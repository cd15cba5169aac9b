/* Pixel operations on the caller's bitmap, in the bitmap's coordinates. Whatever lies outside it is
 * clipped. */
#pragma once

#include "proto/bitmap.h"
#include "server/render/geometry.h"

/* A white bitmap of the panel's size. The caller frees planes[0], which holds both planes. */
struct bitmap raster_new(const struct panel *panel);

void raster_fill(struct bitmap *bitmap, struct rect rect, enum ink ink);

/* Inks the mask's pixels, with its top left corner at (x, y). */
void raster_draw_mask(struct bitmap *bitmap, const struct glyph_mask *mask, int x, int y, enum ink ink);

bool raster_has_ink(const struct bitmap *bitmap, struct rect rect, enum ink ink);
