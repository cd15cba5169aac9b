/* The arithmetic coder: turns pixels into the streams that proto/picture/rows.h decodes. Each function
 * adds to a buffer of the caller's. */
#pragma once

#include "proto/bitmap.h"
#include "server/base/buffer.h"

/* Appends a backdrop in a body's form: its length, then all its planes in one adaptive stream. */
void pixels_add_backdrop(struct buffer *out, const struct bitmap *bitmap);

/* Appends a stamp in a body's form. Two masks give the same bytes only if they are equal. */
void pixels_add_stamp(struct buffer *out, const struct glyph_mask *mask);
