#include "server/render/picture/dither.h"

#include "server/render/mask.h"

#include <string.h>

/* How much of each ink a colour holds, out of 255. Errors are spread in inks and not in red, green and blue.
 * In those, a colour that no ink can match, such as blue, would build up error without limit and smear across
 * the picture. */
struct mixture {
    int of[4];
};

static struct mixture mixture_of(const uint8_t pixel[4], int inks)
{
    int red = pixel[0], green = pixel[1], blue = pixel[2];
    struct mixture mixture = {0};
    if (inks > INK_RED)
        mixture.of[INK_RED] = max_int(0, red - max_int(green, blue));
    if (inks > INK_YELLOW)
        mixture.of[INK_YELLOW] = max_int(0, min_int(red, green) - blue);
    red -= mixture.of[INK_RED] + mixture.of[INK_YELLOW];
    green -= mixture.of[INK_YELLOW];

    int neutral = 255 - mixture.of[INK_RED] - mixture.of[INK_YELLOW];
    /* What remains is split by its brightness, with the BT.601 weights out of 256. */
    mixture.of[INK_WHITE] = min_int(neutral, (77 * red + 150 * green + 29 * blue + 128) / 256);
    mixture.of[INK_BLACK] = neutral - mixture.of[INK_WHITE];
    return mixture;
}

/* Floyd and Steinberg's weights, in sixteenths. `here` and `below` point at this column in the two rows of
 * errors. */
static void spread(const struct mixture *error, struct mixture *here, struct mixture *below)
{
    for (int ink = 0; ink < 4; ink++) {
        here[1].of[ink] += error->of[ink] * 7;
        below[-1].of[ink] += error->of[ink] * 3;
        below[0].of[ink] += error->of[ink] * 5;
        below[1].of[ink] += error->of[ink];
    }
}

/* Takes the strongest ink out of the mixture, which leaves the error. */
static enum ink remove_strongest(struct mixture *mixture, const struct mixture *carried, int inks)
{
    int strongest = INK_WHITE;
    for (int ink = 0; ink < inks; ink++) {
        mixture->of[ink] += carried->of[ink] / 16;
        if (mixture->of[ink] > mixture->of[strongest])
            strongest = ink;
    }
    mixture->of[strongest] -= 255;
    return strongest;
}

struct inked_picture dither(const struct image *image, int inks, bool diffuse)
{
    struct inked_picture picture = {0};
    size_t row_size = (size_t)image->width + 2; /* A spare column on each side takes the edges' errors. */
    struct mixture *errors = xcalloc(2 * row_size, sizeof *errors);
    for (int y = 0; y < image->height; y++) {
        struct mixture *row = errors + y % 2 * row_size + 1, *below = errors + (y + 1) % 2 * row_size + 1;
        memset(below - 1, 0, row_size * sizeof *below);
        enum ink before = INK_WHITE;
        for (int x = 0; x < image->width; x++) {
            const uint8_t *pixel = image->pixels + ((size_t)y * image->width + x) * 4;
            if (pixel[3] < 128) /* More than half transparent. */
                continue;
            struct mixture mixture = mixture_of(pixel, inks);
            enum ink ink = remove_strongest(&mixture, &row[x], inks);
            if (diffuse)
                spread(&mixture, row + x, below + x);
            if (!picture.masks[ink])
                picture.masks[ink] = mask_new(image->width, image->height);
            mask_set(picture.masks[ink], x, y);
            picture.changes += ink != before;
            before = ink;
        }
    }
    free(errors);
    return picture;
}

void inked_picture_free(struct inked_picture *picture)
{
    for (int ink = INK_WHITE; ink <= INK_YELLOW; ink++)
        free(picture->masks[ink]);
    *picture = (struct inked_picture){0};
}
