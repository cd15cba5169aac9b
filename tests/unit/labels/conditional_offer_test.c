/* Prices with a condition, from the price book to the label. */
#include "tests/unit/render/labels.h"

#include "server/base/instant.h"
#include "server/catalog/change_json.h"
#include "server/catalog/label.h"

#include <string.h>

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

static void goods_priced_by_100_g_have_every_unit_price(void **state)
{
    (void)state;
    struct catalog_label label =
        LABEL_AFTER("{'name': 'Ham', 'quantity': 'per 100 g', 'price': '2.50', 'sale_price': '2.00',"
                    "'card_price': '1.80', 'multi_buy': {'quantity': 3, 'price': '4.50'}}");
    assert_int_equal(label.content.loose.count, 100);
    assert_int_equal(label.content.regular_unit_price.amount, 2500);
    assert_int_equal(label.content.unit_price.amount, 2000);
    assert_int_equal(label.content.card_unit_price.amount, 1800);
    assert_int_equal(label.content.multi_buy.unit_price.amount, 1500);
    assert_string_equal(label.content.multi_buy.unit_price.per.unit, "kg");
    catalog_label_free(&label);
}

#define PRICE_ELEMENT "{'type': 'price', 'x': 0, 'y': 0, 'width': 200, 'height': 60}"
#define TEXT_ELEMENT(members) ", {'type': 'text', 'x': 0, 'y': 70, 'width': 296, 'height': 30, " members "}"

static void a_shops_template_shows_the_offer_only_with_its_condition_and_everybodys_price(void **state)
{
    (void)state;
    static const struct {
        const char *elements, *price;
        bool warns;
    } cases[] = {
        {PRICE_ELEMENT, "2969", true},
        {PRICE_ELEMENT TEXT_ELEMENT("'text': '{regular_price}'"), "2969", true},
        {PRICE_ELEMENT TEXT_ELEMENT("'text': 'Offer', 'when': ['!fields.condition']"), "2969", true},
        {PRICE_ELEMENT TEXT_ELEMENT("'text': '{fields.condition}'"), "2969", true},
        {PRICE_ELEMENT TEXT_ELEMENT("'text': '{fields.condition}, else {regular_price}'"), "2499", false},
        {PRICE_ELEMENT TEXT_ELEMENT("'text': '{fields.condition}, was {prior_price}'"), "2499", false},
        {PRICE_ELEMENT TEXT_ELEMENT("'text': 'Club price', 'when': ['fields.condition']"), "2969", true},
        {PRICE_ELEMENT TEXT_ELEMENT("'text': 'Others pay {regular_price}', 'when': ['fields.condition']"),
         "2499", false},
        {PRICE_ELEMENT TEXT_ELEMENT("'text': '{condition}: {card_price}'"), "2969", false},
    };
    struct catalog_label label = LABEL_AFTER("{" COFFEE ", " CONDITION "}", "{'sale_price': '24.99'}");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct drawing drawing = draw_elements(&label.content, "bwr-2in9", 0, "%s", cases[i].elements);
        char digits[32];
        read_price(&drawing, digits);
        assert_string_equal(digits, cases[i].price);
        assert_int_equal(has_warning(&drawing, RENDER_LEFT_OUT), cases[i].warns);
        drawing_free(drawing);
    }
    catalog_label_free(&label);
}

static void an_only_price_without_its_condition_gets_a_warning(void **state)
{
    (void)state;
    struct catalog_label label = LABEL_AFTER("{'name': 'Coffee', 'sale_price': '24.99', " CONDITION "}");
    struct drawing drawing = draw_elements(&label.content, "bwr-2in9", 0, PRICE_ELEMENT);
    assert_int_equal(drawing.label->warning_count, 1);
    assert_non_null(strstr(drawing.label->warnings[0].message, "leaves out the offer's condition"));
    drawing_free(drawing);
    catalog_label_free(&label);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_offer_that_runs_again_shows_its_condition_and_everybodys_price),
        cmocka_unit_test(a_markdown_is_not_shown_under_the_condition),
        cmocka_unit_test(an_offer_with_no_regular_price_keeps_its_condition_beside_a_multi_buy),
        cmocka_unit_test(goods_priced_by_100_g_have_every_unit_price),
        cmocka_unit_test(a_shops_template_shows_the_offer_only_with_its_condition_and_everybodys_price),
        cmocka_unit_test(an_only_price_without_its_condition_gets_a_warning),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
