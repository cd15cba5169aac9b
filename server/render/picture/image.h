/* Full-colour pictures, as uploaded. Safe on any thread. */
#pragma once

#include "server/base/buffer.h"
#include "server/base/error.h"
#include "server/render/geometry.h"

/* Limits on an upload. They keep a decoded picture within 64 MiB. */
enum {
    PICTURE_FILE_MAX_BYTES = 16 << 20,
    PICTURE_FILE_MAX_SIDE = 8192,
    PICTURE_FILE_MAX_PIXELS = 16 << 20,
};

struct image {
    int width, height;
    uint8_t *pixels; /* Red, green, blue and opacity, row after row. The caller frees it. */
};

/* Reads a PNG or JPEG file, upright and shrunk until no side is longer than the largest panel's. A file past
 * the limits is refused from its header. */
bool image_decode(const void *file, size_t size, struct image *image, struct error *error);

/* A new image of part of this one. Each pixel is the mean of the area that it covers. */
struct image image_scaled(const struct image *image, struct rect part, int width, int height);

/* Appends a PNG file. */
void image_encode(const struct image *image, struct buffer *file);

/* For the decoders. */
bool image_check_size(unsigned width, unsigned height, struct error *error);
bool image_decode_jpeg(const uint8_t *file, size_t size, struct image *image, struct error *error);
