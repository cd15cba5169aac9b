/* What general-purpose and standard coders make of the same pictures, in bytes. Each gets the planes packed,
 * with no padding past a row's last byte. */
#pragma once

#include "proto/bitmap.h"

/* Level 9 with a 4 KB window, which is what a tag has the memory for. */
size_t baseline_zlib(const struct bitmap *bitmap);

/* Sequential, in one stripe, less its header of 20 bytes. */
size_t baseline_jbig(const struct bitmap *bitmap);

/* Level 19 with the old picture as a prefix, which is what `zstd --patch-from` does. */
size_t baseline_zstd_patch(const struct bitmap *before, const struct bitmap *after);
