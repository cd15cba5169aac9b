#include "tests/unit/render/labels.h"

#include "server/render/bitmap_png.h"
#include "server/render/picture/image.h"

#include <stdio.h>
#include <string.h>
#include <zlib.h>

#include <jpeglib.h>

static const uint8_t white[4] = {255, 255, 255, 255}, black[4] = {0, 0, 0, 255}, red[4] = {255, 0, 0, 255},
                     grey[4] = {64, 64, 64, 255}, blue[4] = {0, 0, 255, 255}, clear[4] = {0, 0, 0, 0};

/* One colour in the top left quarter, and another in the rest. */
static struct image cornered(int width, int height, const uint8_t corner[4], const uint8_t rest[4])
{
    struct image image = {width, height, xcalloc((size_t)width * height, 4)};
    for (int i = 0; i < width * height; i++)
        memcpy(image.pixels + (size_t)i * 4, i % width < width / 2 && i / width < height / 2 ? corner : rest,
               4);
    return image;
}

/* These free the image. */
static struct buffer png_of(struct image image)
{
    struct buffer file = {0};
    image_encode(&image, &file);
    free(image.pixels);
    return file;
}

static struct buffer jpeg_of(struct image image, uint8_t orientation)
{
    const uint8_t exif[] = {'E', 'x', 'i', 'f',  0, 0, 'M', 'M', 0, 42, 0, 0,           0, 8,
                            0,   1,   1,   0x12, 0, 3, 0,   0,   0, 1,  0, orientation, 0, 0};
    struct jpeg_error_mgr errors;
    struct jpeg_compress_struct jpeg = {.err = jpeg_std_error(&errors)};
    unsigned char *bytes = NULL;
    unsigned long size = 0;
    jpeg_create_compress(&jpeg);
    jpeg_mem_dest(&jpeg, &bytes, &size);
    jpeg.image_width = image.width;
    jpeg.image_height = image.height;
    jpeg.input_components = 4;
    jpeg.in_color_space = JCS_EXT_RGBA;
    jpeg_set_defaults(&jpeg);
    jpeg_start_compress(&jpeg, TRUE);
    jpeg_write_marker(&jpeg, JPEG_APP0 + 1, exif, sizeof exif);
    for (int y = 0; y < image.height; y++)
        jpeg_write_scanlines(&jpeg, &(JSAMPROW){image.pixels + (size_t)y * image.width * 4}, 1);
    jpeg_finish_compress(&jpeg);
    jpeg_destroy_compress(&jpeg);
    free(image.pixels);
    return (struct buffer){(char *)bytes, size, size};
}

/* Frees the file. */
static struct drawing draw_file(struct buffer file, const char *panel, unsigned rotation)
{
    struct label_template *template = label_template_of_picture(file.data, file.size);
    struct drawing drawing =
        draw_with(template, &(struct label_content){.kind = LABEL_UNLINKED}, panel, rotation);
    label_template_release(template);
    buffer_free(&file);
    return drawing;
}

static void a_labels_own_png_comes_back_pixel_for_pixel(void **state)
{
    (void)state;
    struct label_content content = {.store = TEST_STORE, .name = "Rye", .price = 100, .on_offer = true};
    static const char *const panels[] = {"hink-e0154a139", "bwr-2in13", "epd-7in3-g", "bwr-2in9"};
    for (unsigned i = 0; i < COUNT_OF(panels); i++) {
        struct drawing label = draw_with(NULL, &content, panels[i], i * 90);
        struct buffer file = {0};
        file.data =
            (char *)bitmap_png_upright(&label.label->bitmap, panel_by_id(panels[i]), i * 90, &file.size);
        assert_true(same_drawings(label, draw_file(file, panels[i], i * 90)));
    }
}

static void a_picture_is_scaled_in_proportion_and_centred(void **state)
{
    (void)state;
    struct drawing drawing = draw_file(png_of(cornered(1200, 1200, red, black)), "bwr-4in2", 0);
    struct rect inked = inked_area(&drawing, whole_of(&drawing));
    assert_memory_equal(&inked, (&(struct rect){50, 0, 300, 300}), sizeof inked);
    assert_int_equal(ink_count(&drawing, (struct rect){50, 0, 150, 150}, INK_RED), 150 * 150);
    drawing_free(drawing);
}

static void dithering_keeps_the_shade_and_adds_no_colour(void **state)
{
    (void)state;
    struct drawing drawing = draw_file(png_of(cornered(800, 480, grey, blue)), "epd-7in3-g", 0);
    /* The grey is a quarter white, and a quarter of these pixels is 24,000. */
    assert_in_range(ink_count(&drawing, (struct rect){0, 0, 400, 240}, INK_WHITE), 23500, 24500);
    assert_int_equal(ink_count(&drawing, whole_of(&drawing), INK_RED), 0);
    assert_int_equal(ink_count(&drawing, whole_of(&drawing), INK_YELLOW), 0);
    drawing_free(drawing);
}

static bool warns_of_current(struct image image, const char *panel)
{
    struct drawing drawing = draw_file(png_of(image), panel, 0);
    bool warns = has_warning(&drawing, RENDER_HEAVY_DITHERING);
    drawing_free(drawing);
    return warns;
}

static void only_heavy_dithering_on_the_four_ink_panel_warns(void **state)
{
    (void)state;
    assert_true(warns_of_current(cornered(80, 48, grey, grey), "epd-7in3-g"));
    assert_false(warns_of_current(cornered(80, 48, red, white), "epd-7in3-g"));
    assert_false(warns_of_current(cornered(80, 48, grey, grey), "bwr-2in9"));
}

static bool load_file(void *file, const char *name, struct buffer *out, struct error *error)
{
    (void)name, (void)error;
    buffer_add(out, ((struct buffer *)file)->data, ((struct buffer *)file)->size);
    return true;
}

static void an_asset_can_cover_its_box_and_let_the_ground_through(void **state)
{
    (void)state;
    struct buffer file = png_of(cornered(200, 100, clear, grey));
    json_t *document =
        quoted_json("{'layouts': [{'width': 400, 'height': 300, 'elements': ["
                    "{'type': 'box', 'x': 0, 'y': 0, 'width': 400, 'height': 300, 'ink': 'red'},"
                    "{'type': 'picture', 'x': 10, 'y': 10, 'width': 50, 'height': 50, 'asset': 'a', 'fit': "
                    "'cover', 'dither': false}]}]}");
    struct label_template *template =
        label_template_parse(document, &(struct template_resources){load_file, &file, false}, NULL);
    struct drawing drawing =
        draw_with(template, &(struct label_content){.kind = LABEL_UNLINKED}, "bwr-4in2", 0);
    assert_int_equal(ink_count(&drawing, (struct rect){10, 10, 25, 25}, INK_RED), 25 * 25);
    assert_int_equal(ink_count(&drawing, whole_of(&drawing), INK_BLACK), 3 * 25 * 25);
    drawing_free(drawing);
    label_template_release(template);
    json_decref(document);
    buffer_free(&file);
}

static void a_photograph_is_turned_as_its_camera_noted(void **state)
{
    (void)state;
    /* Where the stored top left corner belongs, by Exif's orientations 1 to 8. */
    static const bool right[] = {0, 1, 1, 0, 0, 1, 1, 0}, bottom[] = {0, 0, 1, 1, 0, 0, 1, 1};
    for (int i = 0; i < 8; i++) {
        struct buffer file = jpeg_of(cornered(64, 32, black, white), i + 1);
        struct image image;
        assert_true(image_decode(file.data, file.size, &image, NULL));
        assert_int_equal(image.width, i < 4 ? 64 : 32);
        size_t corner =
            (size_t)bottom[i] * (image.height - 1) * image.width + (size_t)right[i] * (image.width - 1);
        assert_true(image.pixels[corner * 4] < 20);
        free(image.pixels);
        buffer_free(&file);
    }
}

static void assert_refused(const struct buffer *file, size_t size, enum error_kind kind, const char *cause)
{
    struct image image;
    struct error error;
    assert_false(image_decode(file->data, size, &image, &error));
    assert_int_equal(error.kind, kind);
    assert_non_null(strstr(error.message, cause));
}

static void damaged_and_foreign_files_are_refused(void **state)
{
    (void)state;
    struct buffer png = png_of(cornered(99, 99, red, blue)), jpeg = jpeg_of(cornered(99, 99, red, blue), 1);
    assert_refused(&png, png.size / 2, ERROR_INVALID, "PNG file is damaged");
    assert_refused(&jpeg, jpeg.size - 40, ERROR_INVALID, "JPEG file cannot be read");
    assert_refused(&(struct buffer){.data = "GIF89a"}, 6, ERROR_UNSUPPORTED, "neither a PNG nor a JPEG");
    assert_refused(&png, 0, ERROR_UNSUPPORTED, "neither a PNG nor a JPEG");
    buffer_free(&png);
    buffer_free(&jpeg);
}

/* The files are tiny and only their headers claim more, so any other refusal would come from decoding. */
static void oversized_pictures_are_refused_from_their_header(void **state)
{
    (void)state;
    struct buffer png = png_of(cornered(8, 8, red, blue)), jpeg = jpeg_of(cornered(8, 8, red, blue), 1);
    uint8_t *header = (uint8_t *)png.data + 12, *frame = memmem(jpeg.data, jpeg.size, "\xFF\xC0", 2);
    /* Raises the width and height from 0x0008 to 0x1308, and corrects the chunk's CRC. */
    header[6] = header[10] = 0x13;
    uint32_t check = htobe32(crc32(0, header, 17));
    memcpy(header + 17, &check, sizeof check);
    assert_refused(&png, png.size, ERROR_TOO_LARGE, "4872 x 4872 pixels");
    frame[7] = 0x20;
    assert_refused(&jpeg, jpeg.size, ERROR_TOO_LARGE, "8200 x 8 pixels");
    assert_refused(&png, PICTURE_FILE_MAX_BYTES + 1, ERROR_TOO_LARGE, "16 MiB");
    buffer_free(&png);
    buffer_free(&jpeg);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_labels_own_png_comes_back_pixel_for_pixel),
        cmocka_unit_test(a_picture_is_scaled_in_proportion_and_centred),
        cmocka_unit_test(dithering_keeps_the_shade_and_adds_no_colour),
        cmocka_unit_test(only_heavy_dithering_on_the_four_ink_panel_warns),
        cmocka_unit_test(an_asset_can_cover_its_box_and_let_the_ground_through),
        cmocka_unit_test(a_photograph_is_turned_as_its_camera_noted),
        cmocka_unit_test(damaged_and_foreign_files_are_refused),
        cmocka_unit_test(oversized_pictures_are_refused_from_their_header),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
