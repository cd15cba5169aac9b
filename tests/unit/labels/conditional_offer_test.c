/* Offers on a product with the field "condition", from the price book to the built-in label. */
#include "tests/unit/render/labels.h"

#include "server/base/instant.h"
#include "server/catalog/change_json.h"
#include "server/catalog/label.h"

#define NOW INT64_C(1900000000000)
#define COFFEE "'name': 'Coffee', 'quantity': '500 g', 'price': '29.69'"
#define CONDITION "'fields': {'condition': 'With the app'}"

/* The label after these changes, made a day apart. They end with NULL. */
static struct catalog_label label_after(const char *const *changes)
{
    struct catalog_settings settings;
    json_t *none = json_object();
    catalog_settings_from_json(none, &settings);
    json_decref(none);
    struct product product;
    struct price_book book;
    struct json_change reads[8];
    struct change_effect effects[8] = {0};
    json_t *documents[8];
    product_init(&product, "1");
    book_init(&book, settings.decimals);
    size_t count = 0;
    for (; changes[count]; count++) {
        struct error error;
        struct change_context context = {.settings = &settings, .author = ""};
        book_advance(&book, NOW + (int64_t)count * DAY_MS);
        documents[count] = quoted_json(changes[count]);
        if (!json_change_read(documents[count], count ? CHANGE_PATCH : CHANGE_PUT, "1", &settings,
                              &reads[count], &error) ||
            !product_apply(&product, &book, &reads[count].change, &context, &effects[count], &error))
            fail_msg("%s", error.message);
    }
    struct catalog_label label;
    catalog_label_make(&product, &book, &settings, &label);
    while (count--) {
        change_effect_free(&effects[count]);
        json_change_free(&reads[count]);
        json_decref(documents[count]);
    }
    book_free(&book);
    return label;
}

#define LABEL_AFTER(...) label_after((const char *const[]){__VA_ARGS__, NULL})

/* Frees both labels. */
static void assert_look_alike(struct catalog_label a, struct catalog_label b, bool alike)
{
    for (size_t i = 0; i < panel_count() * 2; i++) {
        struct drawing first = draw_with(NULL, &a.content, panel_at(i / 2)->id, i % 2 * 90);
        assert_no_problem(&first, panel_at(i / 2)->id);
        assert_int_equal(same_drawings(first, draw_with(NULL, &b.content, panel_at(i / 2)->id, i % 2 * 90)),
                         alike);
    }
    catalog_label_free(&a);
    catalog_label_free(&b);
}

static void an_offer_that_runs_again_shows_its_condition_and_everybodys_price(void **state)
{
    (void)state;
    struct catalog_label again = LABEL_AFTER("{" COFFEE ", " CONDITION "}", "{'sale_price': '24.99'}",
                                             "{'sale_price': null}", "{'sale_price': '24.99'}");
    assert_int_equal(again.content.price, 2499);
    assert_int_equal(again.content.prior_price, 0);
    for (size_t i = 0; i < panel_count() * 2; i++) {
        struct label_content others[5] = {again.content, again.content, again.content, again.content,
                                          again.content};
        others[0].regular_price -= 100;
        others[1].regular_unit_price.amount -= 100;
        others[2].unit_price.amount -= 100;
        others[3].price -= 100;
        others[4].fields = &(struct label_field){"condition", "With the ape"};
        struct drawing drawing = draw_with(NULL, &again.content, panel_at(i / 2)->id, i % 2 * 90);
        int heights[COUNT_OF(others)];
        for (size_t k = 0; k < COUNT_OF(others); k++) {
            struct drawing other = draw_with(NULL, &others[k], panel_at(i / 2)->id, i % 2 * 90);
            heights[k] = differing_height(&drawing, &other);
            assert_true(heights[k] > 0);
            drawing_free(other);
        }
        assert_true(heights[0] >= heights[1] && heights[0] >= heights[2]);
        drawing_free(drawing);
    }
    assert_look_alike(again, LABEL_AFTER("{" COFFEE ", 'card_price': '24.99', 'condition': 'With the app'}"),
                      true);
}

static void a_markdown_is_not_shown_under_the_condition(void **state)
{
    (void)state;
    const char *markdown = "{'sale_price': '19.99', 'markdown': true}";
    struct catalog_label label = LABEL_AFTER("{" COFFEE ", " CONDITION "}", markdown);
    assert_true(label.content.is_markdown && label.content.on_offer);
    assert_look_alike(label, LABEL_AFTER("{" COFFEE "}", markdown), true);
}

static void an_offer_with_no_regular_price_keeps_its_condition_beside_a_multi_buy(void **state)
{
    (void)state;
#define NO_REGULAR_PRICE                                                                                     \
    "'name': 'Coffee', 'sale_price': '24.99', 'multi_buy': {'quantity': 2, 'price': '40.00'}"
    assert_look_alike(LABEL_AFTER("{" NO_REGULAR_PRICE ", " CONDITION "}"),
                      LABEL_AFTER("{" NO_REGULAR_PRICE ", 'fields': {'condition': 'With a coupon'}}"), false);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_offer_that_runs_again_shows_its_condition_and_everybodys_price),
        cmocka_unit_test(a_markdown_is_not_shown_under_the_condition),
        cmocka_unit_test(an_offer_with_no_regular_price_keeps_its_condition_beside_a_multi_buy),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
