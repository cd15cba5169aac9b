/* Reduces a full-colour picture to a panel's inks. Safe on any thread. Release the result with
 * inked_picture_free(). */
#pragma once

#include "server/render/picture/image.h"

struct inked_picture {
    struct glyph_mask *masks[4]; /* By ink; NULL if unused. Transparent pixels are in none. */
    size_t changes;              /* How often a pixel differs from its left neighbour. */
};

/* Without `diffuse`, each pixel takes the nearest ink. A picture in pure inks comes out as it went in. */
struct inked_picture dither(const struct image *image, int inks, bool diffuse);

void inked_picture_free(struct inked_picture *picture);
