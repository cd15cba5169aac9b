/* The models against recorded SPI traffic: our own drivers', and Waveshare's if those recordings are
 * there. */
#include <png.h>
#include <unistd.h>
#include <zlib.h>

#include "tests/unit/epd/harness.h"

#define VENDOR_TRACES "../shared/traces/"

struct vendor_trace {
    const char *name;
    const char *panel;
    unsigned refreshes;
    const char *violations; /* Where the vendor's driver does what the datasheet does not allow. */
    unsigned rows_high;     /* How many rows too high the vendor's driver puts the picture. */
};

static struct vendor_trace vendor_traces[] = {
    {"7in5_V2", "hink-e075a41", 1, "", 0},
    {"7in5_V2_partial", "hink-e075a41", 2, "", 0},
    /* 688 gates on a chip of 680, a window from row 1023, and a counter that starts at the window's end. */
    {"7in5_HD", "epd-7in5-hd", 1, "address address set-up", 1},
    /* It never selects the internal sensor. */
    {"4in2_V2", "hink-e042a90", 1, "sensor", 0},
    {"4in2_V2_partial", "hink-e042a90", 2, "sensor sensor", 0},
    {"7in3g", "epd-7in3-g", 1, "", 0},
    {"2in13_V4", "bw-2in13", 1, "", 0},
    /* After its second reset it neither waits nor selects the sensor again. */
    {"2in13_V4_partial", "bw-2in13", 2, "reset sensor", 0},
};

static enum ink ink_of(const uint8_t *rgb)
{
    return rgb[2] ? INK_WHITE : rgb[1] ? INK_YELLOW : rgb[0] ? INK_RED : INK_BLACK;
}

static void assert_glass_is_png(const struct bitmap *glass, const char *path, unsigned rows_high)
{
    png_image image = {.version = PNG_IMAGE_VERSION};
    assert_true(png_image_begin_read_from_file(&image, path));
    image.format = PNG_FORMAT_RGB;
    assert_int_equal(image.width, glass->width);
    assert_int_equal(image.height, glass->height);
    uint8_t *pixels = malloc((size_t)glass->width * glass->height * 3);
    assert_true(png_image_finish_read(&image, NULL, pixels, 0, NULL));
    for (unsigned y = 0; y < image.height; y++) {
        for (unsigned x = 0; x < image.width; x++) {
            size_t row = y + rows_high;
            enum ink ink = row < image.height ? ink_of(pixels + (row * image.width + x) * 3) : INK_WHITE;
            if (bitmap_ink(glass, x, y) != ink)
                fail_msg("%s differs at (%u, %u)", path, x, y);
        }
    }
    free(pixels);
}

static void replays_vendor_trace(void **state)
{
    const struct vendor_trace *trace = *state;
    char path[128], line[512];
    if (access(VENDOR_TRACES, R_OK) != 0)
        skip();
    snprintf(path, sizeof path, VENDOR_TRACES "%s.trace.gz", trace->name);
    gzFile file = gzopen(path, "r");
    assert_non_null(file);
    struct harness *harness = harness_new(trace->panel);
    harness_play(harness, "ON");
    while (gzgets(file, line, sizeof line))
        harness_play(harness, line);
    gzclose(file);
    snprintf(path, sizeof path, VENDOR_TRACES "%s.png", trace->name);
    assert_glass_is_png(harness_glass(harness), path, trace->rows_high);
    assert_int_equal(harness_record(harness).refreshes, trace->refreshes);
    assert_true(harness_record(harness).asleep);
    harness_expect_violations(harness, trace->violations);
    harness_free(harness);
}

static void replays_our_own_drivers(void **state)
{
    (void)state;
    for (size_t i = 0; i < panel_count(); i++) {
        const struct panel *panel = panel_at(i);
        struct harness *recorded = harness_new(panel->id), *replayed = harness_new(panel->id);
        struct bitmap pictures[] = {random_picture(panel, 3), random_picture(panel, 4)};
        struct epd_source first = source_of(&pictures[0]), second = source_of(&pictures[1]);
        harness_show(recorded, panel, &first, NULL);
        harness_show(recorded, panel, &second, &first);
        harness_play(replayed, harness_recording(recorded));
        assert_int_equal(differing_pixels(harness_glass(replayed), &pictures[1]), 0);
        harness_expect_violations(replayed, "");
        free(pictures[0].planes[0]);
        free(pictures[1].planes[0]);
        harness_free(recorded);
        harness_free(replayed);
    }
}

/* Bytes worked out from the datasheets, so that driver and model cannot share a mistake in bit order or
 * ink codes. Each picture starts with the pixels given, and is otherwise of one ink. */
static void first_bytes_land_where_the_datasheets_say(void **state)
{
    static const struct {
        const char *panel, *trace;
        enum ink first[4], rest;
    } cases[] = {
        {"bwr-4in2",
         "C 18 80 | C 24 3f | FILL 14999 ff | C 26 50 | FILL 14999 00 | C 22 f7 | C 20",
         {INK_BLACK, INK_RED, INK_WHITE, INK_RED},
         INK_WHITE},
        {"bwr-7in5",
         "C 04 | WAIT | C 61 03 20 01 e0 | C 10 60 | FILL 47999 00 | C 13 20 | FILL 47999 00 | C 12",
         {INK_BLACK, INK_WHITE, INK_RED, INK_BLACK},
         INK_BLACK},
        {"epd-7in3-g",
         "C aa 49 55 20 08 09 18 | C 01 3f | C 00 4f 69 | C 05 40 1f 1f 2c | C 08 6f 1f 1f 22 | "
         "C 06 6f 1f 14 14 | C 03 00 54 00 44 | C 60 02 00 | C 30 08 | C 50 3f | C 61 03 20 01 e0 | "
         "C e3 2f | C 84 01 | C 04 | WAIT | C 10 1b | FILL 95999 aa | C 12 01",
         {INK_BLACK, INK_WHITE, INK_YELLOW, INK_RED},
         INK_YELLOW},
    };
    (void)state;
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        struct harness *harness = harness_new(cases[i].panel);
        harness_play(harness, "ON | DELAY 10 | RESET | WAIT");
        harness_play(harness, cases[i].trace);
        harness_play(harness, "WAIT");
        harness_expect_violations(harness, "");
        for (unsigned x = 0; x < 4; x++) {
            assert_int_equal(bitmap_ink(harness_glass(harness), x, 0), cases[i].first[x]);
            assert_int_equal(bitmap_ink(harness_glass(harness), x, 1), cases[i].rest);
        }
        harness_free(harness);
    }
}

int main(void)
{
    enum {
        OWN = 2,
        VENDOR = sizeof vendor_traces / sizeof vendor_traces[0]
    };
    struct CMUnitTest tests[OWN + VENDOR] = {
        cmocka_unit_test(replays_our_own_drivers),
        cmocka_unit_test(first_bytes_land_where_the_datasheets_say),
    };
    for (size_t i = 0; i < VENDOR; i++)
        tests[OWN + i] =
            (struct CMUnitTest){vendor_traces[i].name, replays_vendor_trace, NULL, NULL, &vendor_traces[i]};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
