/* What a glass shows, as a PNG: in landscape, at its own resolution, in pure colours. */
#pragma once

#include "proto/bitmap.h"

/* The caller frees it. NULL if libpng fails. */
uint8_t *glass_png(const struct bitmap *glass, size_t *length);
