#include "tests/unit/render/labels.h"

#include <stdio.h>
#include <string.h>
#include <zbar.h>

#define PANEL "hink-e042a90"

/* "TYPE:DATA" as zbar reads the label, or "" when it reads nothing. */
static void scan(const struct drawing *drawing, char read[100])
{
    int width = drawing->frame.width, height = drawing->frame.height;
    uint8_t *grey = xcalloc(width, height);
    for (int i = 0; i < width * height; i++)
        grey[i] = ink_at(drawing, i % width, i / width) == INK_BLACK ? 0 : 255;
    zbar_image_t *image = zbar_image_create();
    zbar_image_set_format(image, zbar_fourcc('Y', '8', '0', '0'));
    zbar_image_set_size(image, width, height);
    zbar_image_set_data(image, grey, (unsigned long)width * height, zbar_image_free_data);
    zbar_image_scanner_t *scanner = zbar_image_scanner_create();
    zbar_image_scanner_set_config(scanner, ZBAR_UPCA, ZBAR_CFG_ENABLE, 1);
    zbar_image_scanner_set_config(scanner, ZBAR_UPCE, ZBAR_CFG_ENABLE, 1);
    zbar_scan_image(scanner, image);
    const zbar_symbol_t *symbol = zbar_image_first_symbol(image);
    read[0] = '\0';
    if (symbol)
        snprintf(read, 100, "%s:%s", zbar_get_symbol_name(zbar_symbol_get_type(symbol)),
                 zbar_symbol_get_data(symbol));
    zbar_image_destroy(image);
    zbar_image_scanner_destroy(scanner);
}

static struct drawing draw_code(const char *text, const char *symbology, int width)
{
    struct label_content content = {.kind = LABEL_NO_PRICE, .store = TEST_STORE, .sku = text};
    return draw_elements(&content, PANEL, 0,
                         "{'type': 'barcode', 'x': 10, 'y': 10, 'width': %d, 'height': 100, 'symbology': "
                         "'%s', 'digits': true}",
                         width, symbology);
}

static void assert_scans_as(struct drawing drawing, const char *expected)
{
    char read[100];
    scan(&drawing, read);
    assert_string_equal(read, expected);
    drawing_free(drawing);
}

static void each_number_takes_its_own_symbology(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"2001234567893", "EAN-13:2001234567893"},
        {"02001234567893", "EAN-13:2001234567893"},
        {"20012342", "EAN-8:20012342"},
        {"412345678903", "UPC-A:412345678903"},
        {"04252614", "UPC-E:04252614"},
        {"12001234567890", "CODE-128:12001234567890"},
        {"Shelf 7/b", "CODE-128:Shelf 7/b"},
        {"Käse 奶酪", "QR-Code:Käse 奶酪"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_scans_as(draw_code(cases[i][0], "auto", 380), cases[i][1]);
}

static bool same_but_for_leading_zeros(const char *a, const char *b)
{
    return strcmp(a + strspn(a, "0"), b + strspn(b, "0")) == 0;
}

/* Nine in ten of these have a wrong check digit, or a length that the symbology would pad or complete. */
static void no_number_is_ever_turned_into_another(void **state)
{
    (void)state;
    static const char *const symbologies[] = {"auto", "ean13", "ean8", "upca", "upce", "code128", "qr"};
    uint64_t seed = 3;
    for (int round = 0; round < (test_is_full() ? 5000 : 140); round++) {
        char number[16] = {0}, read[100];
        for (uint32_t i = 0, length = 6 + test_random_below(&seed, 9); i < length; i++)
            number[i] = (char)('0' + (i == 0 && round % 2 ? 0 : test_random_below(&seed, 10)));
        struct drawing drawing = draw_code(number, symbologies[round % 7], 380);
        scan(&drawing, read);
        if (!strchr(read, ':') || !same_but_for_leading_zeros(strchr(read, ':') + 1, number))
            fail_msg("%s as %s was read as \"%s\"", number, symbologies[round % 7], read);
        drawing_free(drawing);
    }
}

static void a_wrong_check_digit_is_reported_and_kept(void **state)
{
    (void)state;
    struct drawing drawing = draw_code("2001234567890", "ean13", 380);
    assert_true(has_warning(&drawing, RENDER_BARCODE_CHANGED));
    assert_scans_as(drawing, "CODE-128:2001234567890");
}

static void the_first_right_gtin_is_drawn_or_else_the_sku(void **state)
{
    (void)state;
    struct label_content content = {.store = TEST_STORE,
                                    .sku = "A17",
                                    .gtins =
                                        (const char *const[]){"2001234567890", "12001234567890", "20012342"},
                                    .gtin_count = 3};
    assert_scans_as(draw_with(NULL, &content, PANEL, 0), "EAN-8:20012342");
    content.gtin_count = 2;
    assert_scans_as(draw_with(NULL, &content, PANEL, 0), "CODE-128:A17");
}

static void an_ean_without_two_pixels_a_module_becomes_a_square_code(void **state)
{
    (void)state;
    /* An EAN-13 is 113 modules wide with its quiet zones. */
    assert_scans_as(draw_code("2001234567893", "auto", 226), "EAN-13:2001234567893");
    assert_scans_as(draw_code("2001234567893", "auto", 225), "QR-Code:2001234567893");
    struct drawing none = draw_code("2001234567893", "auto", 31);
    assert_true(has_warning(&none, RENDER_LEFT_OUT));
    assert_true(rect_is_empty(inked_area(&none, whole_of(&none))));
    drawing_free(none);
}

static void codes_are_black_with_white_quiet_zones_on_any_ground(void **state)
{
    (void)state;
    struct label_content content = {.kind = LABEL_NO_PRICE, .sku = "2001234567893"};
    struct drawing drawing =
        draw_elements(&content, "bwr-4in2", 0,
                      "{'type': 'box', 'x': 0, 'y': 0, 'width': 400, 'height': 300, 'ink': 'red'},"
                      "{'type': 'barcode', 'x': 0, 'y': 0, 'width': 339, 'height': 10}");
    assert_int_equal(ink_count(&drawing, (struct rect){0, 0, 339, 10}, INK_RED), 0);
    struct rect bars = inked_area(&drawing, (struct rect){0, 0, 339, 10});
    assert_memory_equal(&bars, (&(struct rect){11 * 3, 0, 95 * 3, 10}), sizeof bars);
    drawing_free(drawing);
}

static void an_unlinked_tag_can_be_scanned_on_every_panel(void **state)
{
    (void)state;
    struct label_content content = {.kind = LABEL_UNLINKED, .tag_id = 0x00FEDCBA98765432};
    for (size_t i = 0; i < panel_count() * 2; i++) {
        char read[100];
        struct drawing drawing = draw_with(NULL, &content, panel_at(i / 2)->id, i % 2 * 90);
        scan(&drawing, read);
        assert_non_null(strstr(read, ":00fedcba98765432"));
        drawing_free(drawing);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_number_takes_its_own_symbology),
        cmocka_unit_test(no_number_is_ever_turned_into_another),
        cmocka_unit_test(a_wrong_check_digit_is_reported_and_kept),
        cmocka_unit_test(the_first_right_gtin_is_drawn_or_else_the_sku),
        cmocka_unit_test(an_ean_without_two_pixels_a_module_becomes_a_square_code),
        cmocka_unit_test(codes_are_black_with_white_quiet_zones_on_any_ground),
        cmocka_unit_test(an_unlinked_tag_can_be_scanned_on_every_panel),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
