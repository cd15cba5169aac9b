/* Whole price lists, from the file through the pricing rules to the built-in label. */
#include "tests/unit/render/labels.h"

#include "server/base/file.h"
#include "server/catalog/label.h"
#include "server/import/price_list.h"
#include "server/render/sample.h"

#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#define REAL_LISTS "../shared/catalogs/"
#define NOW INT64_C(1900000000000)

enum {
    SAMPLE = 150 /* About this many products of a list are drawn, unless the run is a full one. */
};

static struct catalog_settings settings_of(const char *json)
{
    struct catalog_settings settings;
    json_t *values = quoted_json(json);
    catalog_settings_from_json(values, &settings);
    json_decref(values);
    return settings;
}

/* Takes the reference to `product`. */
static struct catalog_label label_of(json_t *product, const struct catalog_settings *settings)
{
    struct catalog_label label;
    struct error error;
    if (!catalog_label_from_json(product, settings, NOW, &label, &error))
        fail_msg("%s", error.message);
    json_decref(product);
    return label;
}

/* No warning means no missing glyph, no overlap and nothing left out. */
static void assert_label_is_sound(const struct label_content *content, const char *panel)
{
    char seen[32], expected[32];
    struct drawing drawing = draw_with(NULL, content, panel, 0);
    assert_no_problem(&drawing, content->sku);
    read_price(&drawing, seen);
    snprintf(expected, sizeof expected, "%03" PRId64, content->price);
    assert_string_equal(seen, expected);
    drawing_free(drawing);
}

/* The plain label may have a warning of its own, since a long SKU gets no code on a small panel. */
static void assert_further_prices_fit(struct label_content content, const char *panel)
{
    struct drawing plain = draw_with(NULL, &content, panel, 0);
    sample_restyle(&content, LOOK_CARD_PRICE, NOW);
    content.anchor_price = content.price;
    struct drawing drawing = draw_with(NULL, &content, panel, 0);
    if (drawing.label->faulty || drawing.label->warning_count > plain.label->warning_count)
        assert_no_problem(&drawing, content.sku);
    drawing_free(plain);
    drawing_free(drawing);
}

static void check_list(const char *path, const char *settings, size_t least_products)
{
    if (access(path, R_OK) != 0)
        skip();
    struct import_options options = {.settings = settings_of(settings)};
    struct buffer file = {0};
    struct price_list list;
    struct error error;
    if (!file_read(path, 16 << 20, &file, &error) || !import_options_read(NULL, &options, &error) ||
        !price_list_read(&file, &options, &list, &error)) {
        fail_msg("%s", error.message);
        return;
    }
    assert_true(list.count >= least_products);

    uint64_t seed = list.count;
    for (size_t i = 0; i < list.count; i++) {
        if (!test_is_full() && test_random_below(&seed, list.count) >= SAMPLE)
            continue;
        struct catalog_label label =
            label_of(price_record_json(&list.records[i], &options.settings), &options.settings);
        assert_label_is_sound(&label.content, "hink-e0154a139");
        assert_label_is_sound(&label.content, "epd-7in5-hd");
        assert_further_prices_fit(label.content, i % 2 ? "hink-e0154a139" : "bwr-2in13");
        catalog_label_free(&label);
    }
    price_list_free(&list);
}

static void the_demos_products(void **state)
{
    (void)state;
    check_list("examples/products.csv", "{}", 30);
}

static void products_in_many_scripts(void **state)
{
    (void)state;
    check_list("tests/fixtures/labels/scripts.csv", "{'currency': 'ILS', 'locale': 'he-IL'}", 12);
}

static void a_croatian_supermarket(void **state)
{
    (void)state;
    check_list(REAL_LISTS "hr-konzum-0204-2025-07-03.csv", "{'locale': 'hr-HR'}", 10950);
}

static void an_israeli_supermarket(void **state)
{
    (void)state;
    check_list(REAL_LISTS "il-shufersal-413-2026-08-21.csv", "{'currency': 'ILS', 'locale': 'he-IL'}", 7193);
}

static void a_chinese_shop(void **state)
{
    (void)state;
    check_list(REAL_LISTS "cn-shop-products.xlsx", "{'currency': 'CNY', 'locale': 'zh-CN'}", 299);
}

static void a_card_price_stands_with_its_condition_and_the_regular_prices(void **state)
{
    (void)state;
    struct catalog_settings settings =
        settings_of("{'currency': 'GBP', 'locale': 'en-GB', 'pricing_rules': 'uk'}");
    struct catalog_label label = label_of(quoted_json("{'price': '2.50', 'sale_price': '2.00', 'quantity': "
                                                      "'500 g', 'fields': {'condition': 'With card'}}"),
                                          &settings);
    struct label_content others[4] = {label.content, label.content, label.content, label.content};
    others[0].regular_price++;
    others[1].regular_unit_price.amount++;
    others[2].unit_price.amount++;
    others[3].fields = &(struct label_field){"condition", "With app"};
    for (size_t panel = 0; panel < panel_count(); panel++)
        for (size_t i = 0; i < COUNT_OF(others); i++)
            assert_false(same_drawings(draw_with(NULL, &label.content, panel_at(panel)->id, 0),
                                       draw_with(NULL, &others[i], panel_at(panel)->id, 0)));
    catalog_label_free(&label);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_demos_products),
        cmocka_unit_test(products_in_many_scripts),
        cmocka_unit_test(a_croatian_supermarket),
        cmocka_unit_test(an_israeli_supermarket),
        cmocka_unit_test(a_chinese_shop),
        cmocka_unit_test(a_card_price_stands_with_its_condition_and_the_regular_prices),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
