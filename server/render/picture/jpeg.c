/* Reads JPEG files, and turns them upright by their Exif orientation. */
#include "server/render/picture/image.h"

#include <setjmp.h>
#include <stdio.h>
#include <string.h>

#include <jpeglib.h>

#include <jerror.h>

enum {
    /* Each scan of a progressive file costs a pass over the picture, and a small file can hold thousands. */
    MAX_SCANS = 64,
    EXIF_MARKER = JPEG_APP0 + 1,
    EXIF_ORIENTATION = 0x0112,
};

struct jpeg_reader {
    struct jpeg_decompress_struct jpeg;
    struct jpeg_error_mgr errors;
    struct jpeg_progress_mgr progress;
    jmp_buf escape;
    struct image image;
    struct error *error;
};

static void on_error(j_common_ptr jpeg)
{
    struct jpeg_reader *reader = jpeg->client_data;
    char message[JMSG_LENGTH_MAX];
    jpeg->err->format_message(jpeg, message);
    error_set(reader->error, ERROR_INVALID, "the JPEG file cannot be read: %s", message);
    longjmp(reader->escape, 1);
}

/* libjpeg only warns of a file that is cut short, and fills the rest with grey. */
static void on_message(j_common_ptr jpeg, int level)
{
    if (level < 0 && (jpeg->err->msg_code == JWRN_JPEG_EOF || jpeg->err->msg_code == JWRN_HIT_MARKER))
        on_error(jpeg);
}

static void limit_scans(j_common_ptr jpeg)
{
    struct jpeg_reader *reader = jpeg->client_data;
    if (reader->jpeg.input_scan_number <= MAX_SCANS)
        return;
    error_set(reader->error, ERROR_TOO_LARGE, "the JPEG file has more than %d scans", MAX_SCANS);
    longjmp(reader->escape, 1);
}

/* Reads a number in the byte order that the data's first byte names ('M' is big-endian). 0 if it lies outside
 * the data. */
static size_t tiff_number(const uint8_t *tiff, size_t size, size_t at, size_t bytes)
{
    size_t number = 0;
    for (size_t i = 0; at < size && bytes <= size - at && i < bytes; i++)
        number = number << 8 | tiff[at + (tiff[0] == 'M' ? i : bytes - 1 - i)];
    return number;
}

/* The Exif orientation, from 1 (upright) to 8. After "Exif\0\0" comes TIFF data, whose bytes 4 to 7 locate a
 * directory. That has a 2-byte count and 12-byte entries, each with its tag first and its value at byte 8. */
static int orientation_of(const struct jpeg_decompress_struct *jpeg)
{
    for (jpeg_saved_marker_ptr marker = jpeg->marker_list; marker; marker = marker->next) {
        if (marker->data_length < 6 || memcmp(marker->data, "Exif\0", 6) != 0)
            continue;
        const uint8_t *tiff = marker->data + 6;
        size_t size = marker->data_length - 6, directory = tiff_number(tiff, size, 4, 4);
        for (size_t i = 0; i < tiff_number(tiff, size, directory, 2); i++) {
            size_t entry = directory + 2 + i * 12, value = tiff_number(tiff, size, entry + 8, 2);
            if (tiff_number(tiff, size, entry, 2) == EXIF_ORIENTATION && value >= 1 && value <= 8)
                return (int)value;
        }
    }
    return 1;
}

static void turn_upright(struct image *image, int orientation)
{
    bool transposed = orientation >= 5;
    bool from_right = orientation == 2 || orientation == 3 || orientation == 7 || orientation == 8;
    bool from_bottom = orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7;
    struct image upright = {transposed ? image->height : image->width,
                            transposed ? image->width : image->height,
                            xcalloc((size_t)image->width * image->height, 4)};
    for (int y = 0; y < image->height; y++) {
        for (int x = 0; x < image->width; x++) {
            size_t column = from_right ? image->width - 1 - x : x,
                   row = from_bottom ? image->height - 1 - y : y;
            size_t to = transposed ? column * upright.width + row : row * upright.width + column;
            memcpy(upright.pixels + to * 4, image->pixels + ((size_t)y * image->width + x) * 4, 4);
        }
    }
    free(image->pixels);
    *image = upright;
}

static bool read_pixels(struct jpeg_reader *reader, const uint8_t *file, size_t size)
{
    struct jpeg_decompress_struct *jpeg = &reader->jpeg;
    if (setjmp(reader->escape))
        return false;
    jpeg_create_decompress(jpeg);
    jpeg->progress = &reader->progress;
    jpeg_mem_src(jpeg, file, size);
    jpeg_save_markers(jpeg, EXIF_MARKER, 0xFFFF);
    jpeg_read_header(jpeg, TRUE);
    if (!image_check_size(jpeg->image_width, jpeg->image_height, reader->error))
        return false;
    if (jpeg->num_components == 4)
        return FAIL(reader->error, ERROR_UNSUPPORTED, "the JPEG file is in CMYK; save it in RGB");

    /* libjpeg can shrink by 2, 4 or 8 while decoding, at almost no cost. */
    unsigned longer = max_int((int)jpeg->image_width, (int)jpeg->image_height);
    while (jpeg->scale_denom < 8 && longer / (jpeg->scale_denom * 2) >= PANEL_MAX_WIDTH)
        jpeg->scale_denom *= 2;
    jpeg->out_color_space = JCS_EXT_RGBA;
    jpeg_start_decompress(jpeg);
    reader->image = (struct image){(int)jpeg->output_width, (int)jpeg->output_height,
                                   xcalloc((size_t)jpeg->output_width * jpeg->output_height, 4)};
    while (jpeg->output_scanline < jpeg->output_height) {
        JSAMPROW row = reader->image.pixels + (size_t)jpeg->output_scanline * jpeg->output_width * 4;
        jpeg_read_scanlines(jpeg, &row, 1);
    }
    int orientation = orientation_of(jpeg);
    if (orientation != 1)
        turn_upright(&reader->image, orientation);
    return true;
}

bool image_decode_jpeg(const uint8_t *file, size_t size, struct image *image, struct error *error)
{
    struct jpeg_reader reader = {.error = error, .progress.progress_monitor = limit_scans};
    reader.jpeg.err = jpeg_std_error(&reader.errors);
    reader.jpeg.client_data = &reader;
    reader.errors.error_exit = on_error;
    reader.errors.emit_message = on_message;

    bool read = read_pixels(&reader, file, size);
    jpeg_destroy_decompress(&reader.jpeg);
    if (read)
        *image = reader.image;
    else
        free(reader.image.pixels);
    return read;
}
