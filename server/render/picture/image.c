#include "server/render/picture/image.h"

#include <math.h>
#include <png.h>
#include <string.h>

bool image_check_size(unsigned width, unsigned height, struct error *error)
{
    if (width <= PICTURE_FILE_MAX_SIDE && height <= PICTURE_FILE_MAX_SIDE &&
        width * height <= PICTURE_FILE_MAX_PIXELS)
        return true;
    return FAIL(error, ERROR_TOO_LARGE,
                "the picture is %u x %u pixels; the limits are %d a side and %d in all", width, height,
                PICTURE_FILE_MAX_SIDE, PICTURE_FILE_MAX_PIXELS);
}

static bool decode_png(const void *file, size_t size, struct image *image, struct error *error)
{
    png_image png = {.version = PNG_IMAGE_VERSION};
    if (png_image_begin_read_from_memory(&png, file, size)) {
        if (!image_check_size(png.width, png.height, error)) {
            png_image_free(&png);
            return false;
        }
        png.format = PNG_FORMAT_RGBA;
        png.flags |= PNG_IMAGE_FLAG_16BIT_sRGB;
        *image = (struct image){(int)png.width, (int)png.height, xcalloc((size_t)png.width * png.height, 4)};
        if (png_image_finish_read(&png, NULL, image->pixels, 0, NULL))
            return true;
        free(image->pixels);
    }
    return FAIL(error, ERROR_INVALID, "the PNG file is damaged: %s", png.message);
}

static void shrink_to_panel(struct image *image)
{
    int longer = max_int(image->width, image->height);
    if (longer <= PANEL_MAX_WIDTH)
        return;
    struct image small = image_scaled(image, (struct rect){0, 0, image->width, image->height},
                                      max_int(1, (image->width * PANEL_MAX_WIDTH + longer / 2) / longer),
                                      max_int(1, (image->height * PANEL_MAX_WIDTH + longer / 2) / longer));
    free(image->pixels);
    *image = small;
}

bool image_decode(const void *file, size_t size, struct image *image, struct error *error)
{
    bool decoded;
    if (size > PICTURE_FILE_MAX_BYTES)
        return FAIL(error, ERROR_TOO_LARGE, "a picture's file may have at most %d MiB",
                    PICTURE_FILE_MAX_BYTES >> 20);
    if (size >= 4 && memcmp(file, "\x89PNG", 4) == 0)
        decoded = decode_png(file, size, image, error);
    else if (size >= 2 && memcmp(file, "\xFF\xD8", 2) == 0)
        decoded = image_decode_jpeg(file, size, image, error);
    else
        return FAIL(error, ERROR_UNSUPPORTED, "the picture is neither a PNG nor a JPEG file");
    if (decoded)
        shrink_to_panel(image);
    return decoded;
}

/* The span of source pixels that one result pixel covers along one axis. It is at least one pixel long, so
 * that enlarging blends neighbours. */
struct footprint {
    double from, to;
    int first, end;
};

static struct footprint footprint(int start, int length, int index, int count)
{
    double step = (double)length / count, middle = start + (index + 0.5) * step, reach = fmax(step, 1) / 2;
    struct footprint span = {.from = fmax(middle - reach, start), .to = fmin(middle + reach, start + length)};
    span.first = (int)span.from;
    span.end = (int)ceil(span.to);
    return span;
}

static double share(const struct footprint *span, int at)
{
    return (at + 1 < span->to ? at + 1 : span->to) - (at > span->from ? at : span->from);
}

/* Colours are weighted by their opacity, or the colour of transparent pixels would tint the edges. */
static void mean_pixel(const struct image *image, const struct footprint *across,
                       const struct footprint *down, uint8_t mean[4])
{
    double sums[3] = {0}, opacity = 0;
    for (int y = down->first; y < down->end; y++) {
        for (int x = across->first; x < across->end; x++) {
            const uint8_t *pixel = image->pixels + ((size_t)y * image->width + x) * 4;
            double weight = share(down, y) * share(across, x) * pixel[3];
            for (int channel = 0; channel < 3; channel++)
                sums[channel] += weight * pixel[channel];
            opacity += weight;
        }
    }
    for (int channel = 0; channel < 3; channel++)
        mean[channel] = opacity > 0 ? (uint8_t)lround(sums[channel] / opacity) : 0;
    mean[3] = (uint8_t)lround(opacity / ((across->to - across->from) * (down->to - down->from)));
}

struct image image_scaled(const struct image *image, struct rect part, int width, int height)
{
    struct image scaled = {width, height, xcalloc((size_t)width * height, 4)};
    for (int y = 0; y < height; y++) {
        struct footprint down = footprint(part.y, part.height, y, height);
        for (int x = 0; x < width; x++) {
            struct footprint across = footprint(part.x, part.width, x, width);
            mean_pixel(image, &across, &down, scaled.pixels + ((size_t)y * width + x) * 4);
        }
    }
    return scaled;
}

void image_encode(const struct image *image, struct buffer *file)
{
    png_image png = {.version = PNG_IMAGE_VERSION,
                     .width = image->width,
                     .height = image->height,
                     .format = PNG_FORMAT_RGBA};
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(png);
    void *bytes = xmalloc(size);
    if (!png_image_write_to_memory(&png, bytes, &size, 0, image->pixels, 0, NULL))
        abort(); /* With room for the largest result, only memory can run out. */
    buffer_add(file, bytes, size);
    free(bytes);
}
