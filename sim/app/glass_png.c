#include "sim/app/glass_png.h"

#include <png.h>
#include <stdbool.h>
#include <stdlib.h>

#include "server/base/alloc.h"

uint8_t *glass_png(const struct bitmap *glass, size_t *length)
{
    static const uint8_t palette[][3] = {[INK_WHITE] = {255, 255, 255},
                                         [INK_BLACK] = {0, 0, 0},
                                         [INK_RED] = {255, 0, 0},
                                         [INK_YELLOW] = {255, 255, 0}};
    /* Glass that is taller than wide is turned a quarter, as the gateway's label.png is. */
    bool turned = glass->height > glass->width;
    png_image image = {
        .version = PNG_IMAGE_VERSION,
        .width = turned ? glass->height : glass->width,
        .height = turned ? glass->width : glass->height,
        .format = PNG_FORMAT_RGB_COLORMAP,
        .flags = PNG_IMAGE_FLAG_FAST,
        .colormap_entries = 4,
    };
    uint8_t *inks = xcalloc(image.width, image.height), *ink = inks;
    for (unsigned y = 0; y < image.height; y++)
        for (unsigned x = 0; x < image.width; x++)
            *ink++ = turned ? bitmap_ink(glass, y, image.width - 1 - x) : bitmap_ink(glass, x, y);
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
    uint8_t *png = xmalloc(size);
    if (!png_image_write_to_memory(&image, png, &size, 0, inks, 0, palette)) {
        free(png);
        png = NULL;
    }
    free(inks);
    *length = size;
    return png;
}
