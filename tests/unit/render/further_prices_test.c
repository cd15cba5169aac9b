/* Card prices, multi-buys, markdowns and anchor prices on the built-in label and in templates. A fact is on a
 * label if changing it changes the pixels, and a price is as high as what changes with one of its digits. */
#include "tests/unit/render/labels.h"

#include "server/render/sample.h"

#include <string.h>

#define LATER INT64_C(1916697600000)
#define DAY INT64_C(86400000)

enum feature {
    OFFER = 1,
    CARD = 2,
    MULTI_BUY = 4,
    ANCHOR = 8,
    DEPOSIT = 16,
    LOOSE = 32,
    COMBINATIONS = 64,
};

struct view {
    const char *panel;
    unsigned rotation;
};

static size_t view_count(void)
{
    return panel_count() * 2;
}

static struct view view_at(size_t index)
{
    return (struct view){panel_at(index / 2)->id, index % 2 * 90};
}

static struct drawing draw(const struct label_content *content, struct view view)
{
    return draw_with(NULL, content, view.panel, view.rotation);
}

/* Every amount has a 4 before the decimal mark, which HEIGHT() turns into a 5. */
static struct label_content product(struct label_store store, unsigned features, int64_t tens)
{
    struct label_content content = sample_content(&store, LOOK_REGULAR, 0);
    int64_t base = tens * 1000 + 400;
    struct label_unit_price unit = {base + 1050, 2, {1, features & LOOSE ? NULL : "kg"}};
    content.price = base + 79;
    content.unit_price = unit;
    content.loose.unit = features & LOOSE ? "kg" : NULL;
    content.loose.count = 1;
    content.deposit = features & DEPOSIT ? 25 : 0;
    content.anchor_price = features & ANCHOR ? base + 59 : 0;
    if (features & OFFER)
        sample_restyle(&content, LOOK_OFFER, LATER);
    if (features & CARD) {
        content.has_card_price = true;
        content.card_price = base + 29;
        content.card_unit_price = unit;
        content.card_ends_ms = LATER;
    }
    if (features & MULTI_BUY)
        content.multi_buy = (struct label_multi_buy){2, 0, base + 1000, {base + 10, 2, {1, "kg"}}, LATER};
    return content;
}

/* The height of what changes when `*amount`, a member of `content`, grows by `step`; 0 if it is not shown. */
static int changed(struct label_content *content, int64_t *amount, int64_t step, struct view view,
                   const struct drawing *before)
{
    *amount += step;
    struct drawing after = draw(content, view);
    *amount -= step;
    int height = differing_height(before, &after);
    drawing_free(after);
    return height;
}

static bool shows_text(struct label_content *content, const char **text, struct view view,
                       const struct drawing *before)
{
    /* Only the last letter differs, so a text that is cut short does not count as shown. */
    const char *original = *text;
    char *other = xstrdup(original);
    other[strlen(other) - 1] = 'o';
    *text = other;
    struct drawing after = draw(content, view);
    *text = original;
    bool shown = differing_height(before, &after) > 0;
    drawing_free(after);
    free(other);
    return shown;
}

#define REQUIRE(holds)                                                                                       \
    do {                                                                                                     \
        if (!(holds))                                                                                        \
            fail_msg("%s at %u in %s: not %s", view.panel, view.rotation, content->store.locale, #holds);    \
    } while (0)
#define HEIGHT(member) changed(content, &content->member, 100, view, &drawing)

/* Checks what must hold whatever is left out, and returns the features that are on the label. */
static unsigned check_label(struct label_content *content, struct view view)
{
    struct drawing drawing = draw(content, view);
    REQUIRE(!drawing.label->faulty);
    REQUIRE(!has_warning(&drawing, RENDER_OVERLAP) && !has_warning(&drawing, RENDER_NO_PRICE) &&
            !has_warning(&drawing, RENDER_MISSING_CHARACTER));
    int price = HEIGHT(price);
    REQUIRE(price > 0);
    if (content->unit_price.per.unit) {
        int unit_price = HEIGHT(unit_price.amount);
        REQUIRE(unit_price > 0 && price >= unit_price);
    }
    REQUIRE(!content->deposit || changed(content, &content->deposit, 1, view, &drawing));
    REQUIRE(!content->prior_price || HEIGHT(prior_price));

    unsigned wanted = (content->has_card_price ? CARD : 0) | (content->multi_buy.quantity ? MULTI_BUY : 0) |
                      (content->anchor_price ? ANCHOR : 0);
    unsigned shown = content->anchor_price && HEIGHT(anchor_price) ? ANCHOR : 0;
    if (content->has_card_price && HEIGHT(card_price)) {
        shown |= CARD;
        REQUIRE(!content->card_condition || shows_text(content, &content->card_condition, view, &drawing));
        if (content->card_unit_price.per.unit) {
            int unit_price = HEIGHT(card_unit_price.amount);
            REQUIRE(unit_price > 0 && price >= unit_price);
        }
    }
    if (content->multi_buy.quantity && HEIGHT(multi_buy.price)) {
        shown |= MULTI_BUY;
        int unit_price = HEIGHT(multi_buy.unit_price.amount);
        REQUIRE(unit_price > 0 && price >= unit_price);
    }
    REQUIRE(shown == wanted || has_warning(&drawing, RENDER_LEFT_OUT));
    drawing_free(drawing);
    return shown;
}

static void every_panel_holds_every_combination_at_everyday_prices(void **state)
{
    (void)state;
    uint64_t seed = 3;
    for (size_t i = 0; i < view_count(); i++) {
        for (unsigned features = 0; features < COMBINATIONS; features++) {
            bool always =
                features == CARD || features == MULTI_BUY || features == ANCHOR || features == LOOSE - 1;
            if (!always && !test_is_full() && test_random_below(&seed, 16))
                continue;
            struct label_content content = product(TEST_STORE, features, 0);
            content.card_condition = "With Club card";
            struct drawing drawing = draw(&content, view_at(i));
            assert_no_problem(&drawing, view_at(i).panel);
            drawing_free(drawing);
            assert_int_equal(check_label(&content, view_at(i)), features & (CARD | MULTI_BUY | ANCHOR));
        }
    }
}

static const char long_condition[] =
    "Only for members of the club who have the app and show it at the till, on two packs for each visit, not "
    "together with other coupons, not on Sundays or public holidays, and only while stocks may last";

static void random_labels_keep_the_rules(void **state)
{
    (void)state;
    static const struct label_store stores[] = {{"EUR", 2, "hr", "UTC"},    {"ILS", 2, "he", "UTC"},
                                                {"EGP", 2, "ar-EG", "UTC"}, {"CHF", 2, "de-CH", "UTC"},
                                                {"CNY", 2, "zh-CN", "UTC"}, {"EUR", 2, "fr", "UTC"},
                                                {"THB", 2, "th", "UTC"},    {"GBP", 2, "en-GB", "UTC"}};
    static const int64_t tens[] = {0, 0, 2, 12, 129};
    uint64_t seed = 13;
    int rounds = test_is_full() ? 400 : 20, with_card = 0, without_card = 0;
    for (int i = 0; i < rounds * (int)COUNT_OF(stores); i++) {
        unsigned features = (unsigned)test_random_below(&seed, COMBINATIONS);
        struct label_content content =
            product(stores[i / rounds], features, tens[test_random_below(&seed, COUNT_OF(tens))]);
        const char *conditions[] = {NULL, "With app", strstr(long_condition, "and only"),
                                    strstr(long_condition, "not on"), long_condition};
        content.card_condition = conditions[test_random_below(&seed, COUNT_OF(conditions))];
        content.is_markdown = content.on_offer && test_random_below(&seed, 2);
        unsigned shown = check_label(&content, view_at(test_random_below(&seed, view_count())));
        assert_int_equal(shown & ANCHOR, features & ANCHOR);
        with_card += !!(shown & CARD);
        without_card += !!(features & ~shown & CARD);
    }
    assert_true(without_card > 0 && with_card > without_card);
}

static void the_longest_condition_needs_a_large_panel(void **state)
{
    (void)state;
    struct label_content content = product(TEST_STORE, CARD, 0), plain = product(TEST_STORE, 0, 0);
    content.card_condition = long_condition;
    for (size_t i = 0; i < view_count(); i++) {
        bool large = panel_at(i / 2)->width >= 400;
        assert_int_equal(check_label(&content, view_at(i)), large ? CARD : 0);
        assert_true(large || same_drawings(draw(&content, view_at(i)), draw(&plain, view_at(i))));
    }
}

static void last_days_and_the_word_for_a_markdown_are_shown(void **state)
{
    (void)state;
    for (size_t i = 0; i < view_count(); i++) {
        struct label_content card = product(TEST_STORE, CARD, 0), multi = product(TEST_STORE, MULTI_BUY, 0),
                             offer = product(TEST_STORE, OFFER, 0), markdown = offer;
        struct drawing with_card = draw(&card, view_at(i)), with_multi = draw(&multi, view_at(i));
        assert_true(changed(&card, &card.card_ends_ms, DAY, view_at(i), &with_card));
        assert_true(changed(&multi, &multi.multi_buy.ends_ms, DAY, view_at(i), &with_multi));
        drawing_free(with_card);
        drawing_free(with_multi);
        markdown.is_markdown = true;
        assert_false(same_drawings(draw(&offer, view_at(i)), draw(&markdown, view_at(i))));
    }
}

static void labels_without_further_prices_are_those_of_release_1(void **state)
{
    (void)state;
    json_t *document = json_load_file("tests/fixtures/labels/default-release-1.json", 0, NULL);
    struct label_template *old = label_template_parse(document, NULL, NULL);
    assert_non_null(old);
    static const unsigned plain[] = {0, DEPOSIT, LOOSE, OFFER, OFFER | DEPOSIT, OFFER | LOOSE};
    for (size_t i = 0; i < view_count() * COUNT_OF(plain); i++) {
        struct view view = view_at(i / COUNT_OF(plain));
        unsigned features = plain[i % COUNT_OF(plain)];
        /* The old template knows of no further prices, so it must draw the same with them. */
        struct label_content content = product(TEST_STORE, features, 0),
                             more = product(TEST_STORE, features | CARD | MULTI_BUY | ANCHOR, 0);
        assert_true(same_drawings(draw(&content, view), draw_with(old, &more, view.panel, view.rotation)));
    }
    /* A shop's copy of that template has its own design for an offer with a condition, and keeps it. */
    struct label_content content = product(TEST_STORE, OFFER, 0);
    content.fields = &(struct label_field){"condition", "With the app"};
    content.field_count = 1;
    for (size_t i = 0; i < view_count(); i++) {
        struct drawing drawing = draw_with(old, &content, view_at(i).panel, view_at(i).rotation);
        char digits[32];
        read_price(&drawing, digits);
        assert_string_equal(digits, "479");
        assert_no_problem(&drawing, view_at(i).panel);
        drawing_free(drawing);
    }
    label_template_release(old);
    json_decref(document);
}

static struct drawing draw_text_of(const struct label_content *content, const char *text)
{
    return draw_elements(content, "bwr-2in9", 0,
                         "{'type': 'text', 'x': 0, 'y': 0, 'width': 296, 'height': 60, 'text': '%s'}", text);
}

static void assert_reads(const struct label_content *content, const char *pattern, const char *text)
{
    if (!same_drawings(draw_text_of(content, pattern), draw_text_of(content, text)))
        fail_msg("%s does not read \"%s\"", pattern, text);
}

static void fields_read_as_documented(void **state)
{
    (void)state;
    struct label_content content = product(TEST_STORE, CARD | MULTI_BUY | ANCHOR, 0);
    assert_reads(&content, "{condition}", "With loyalty card");
    assert_reads(&content, "{multi_buy}", "2 for €14.00");
    assert_reads(&content, "{words.anchor}", "Anchor price €4.59");
    assert_reads(&content, "{category} · {sold_out} · {words.markdown}", "Drinks");
    content.sold_out = true;
    content.multi_buy.quantity = 12;
    content.multi_buy.pay_for = 10;
    assert_reads(&content, "{sold_out}: {multi_buy}", "Sold out: 12 for 10");
    content.loose.unit = "kg";
    assert_reads(&content, "{multi_buy}", "12 kg: €14.00");
    content.kind = LABEL_NO_PRICE;
    assert_reads(&content, "{card_price} · {condition} · {multi_buy} · {anchor_price} · x", "x");
}

static void a_card_price_does_not_stand_in_for_the_price(void **state)
{
    (void)state;
    struct label_content content = product(TEST_STORE, CARD, 0);
    const char *card = "{'type': 'price', 'value': 'card_price', 'x': 0, 'y': 0, 'width': 200, 'height': 60}";
    struct drawing alone = draw_elements(&content, "bwr-2in9", 0, "%s", card);
    char digits[32];
    read_price(&alone, digits);
    assert_string_equal(digits, "429");
    assert_true(has_warning(&alone, RENDER_NO_PRICE));
    drawing_free(alone);

    struct drawing cramped = draw_elements(
        &content, "bwr-2in9", 0, "%s, {'type': 'price', 'x': 0, 'y': 70, 'width': 9, 'height': 9}", card);
    assert_true(cramped.label->faulty);
    content.kind = LABEL_NO_PRICE;
    assert_true(same_drawings(cramped, draw_with(NULL, &content, "bwr-2in9", 0)));
}

static void a_layout_whose_conditions_hold_comes_first(void **state)
{
    (void)state;
    json_t *document = quoted_json("{'layouts': [{'width': 296, 'height': 128, 'elements': []},"
                                   "{'width': 50, 'height': 50, 'when': ['card_price'], 'elements': []},"
                                   "{'width': 296, 'height': 128, 'when': ['multi_buy'], 'elements': []}]}");
    struct label_template *template = label_template_parse(document, NULL, NULL);
    static const unsigned cases[][2] = {{0, 0}, {CARD, 1}, {MULTI_BUY, 2}, {CARD | MULTI_BUY, 2}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct label_content content = product(TEST_STORE, cases[i][0], 0);
        struct drawing drawing = draw_with(template, &content, "bwr-2in9", 0);
        assert_int_equal(drawing.label->layout, cases[i][1]);
        drawing_free(drawing);
    }
    label_template_release(template);

    struct error error;
    json_array_remove(json_object_get(document, "layouts"), 0);
    assert_null(label_template_parse(document, NULL, &error));
    assert_non_null(strstr(error.message, "one must have no \"when\""));
    json_decref(document);
}

static void a_box_yields_only_to_text_that_is_drawn(void **state)
{
    (void)state;
    for (unsigned features = 0; features <= ANCHOR; features += ANCHOR) {
        struct label_content content = product(TEST_STORE, features, 0);
        struct drawing drawing = draw_elements(
            &content, "bwr-2in9", 0,
            "{'type': 'text', 'text': '{anchor_price}', 'valign': 'middle', 'x': 0, 'y': 70, 'width': 99, "
            "'height': 30},"
            "{'type': 'box', 'ink': 'red', 'yields': true, 'x': 0, 'y': 0, 'width': 10, 'height': 100}");
        assert_int_equal(ink_count(&drawing, whole_of(&drawing), INK_RED), features ? 700 : 1000);
        drawing_free(drawing);
    }
}

static void a_price_that_yields_does_not_touch_the_text(void **state)
{
    (void)state;
    struct label_content content = product(TEST_STORE, 0, 0);
    struct drawing drawing = draw_elements(
        &content, "bwr-2in9", 0,
        "{'type': 'text', 'text': 'x', 'valign': 'middle', 'x': 0, 'y': 0, 'width': 20, 'height': 20},"
        "{'type': 'price', 'yields': true, 'x': 0, 'y': 0, 'width': 296, 'height': 68}");
    struct rect price = inked_area(&drawing, (struct rect){20, 0, 276, 128});
    assert_in_range(price.y, 22, 28);
    assert_in_range(price.y + price.height, 60, 66);
    drawing_free(drawing);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_panel_holds_every_combination_at_everyday_prices),
        cmocka_unit_test(random_labels_keep_the_rules),
        cmocka_unit_test(the_longest_condition_needs_a_large_panel),
        cmocka_unit_test(last_days_and_the_word_for_a_markdown_are_shown),
        cmocka_unit_test(labels_without_further_prices_are_those_of_release_1),
        cmocka_unit_test(fields_read_as_documented),
        cmocka_unit_test(a_card_price_does_not_stand_in_for_the_price),
        cmocka_unit_test(a_layout_whose_conditions_hold_comes_first),
        cmocka_unit_test(a_box_yields_only_to_text_that_is_drawn),
        cmocka_unit_test(a_price_that_yields_does_not_touch_the_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
