/* Worked examples of the pricing rules, from the API's JSON to the label's content. The example of whether
 * the shelf or the till changes first needs tags, and is in tests/e2e/schedule.test.ts. */
#include "server/catalog/gtin.h"
#include "tests/unit/catalog/fixture.h"

static void assert_unit_price(struct label_unit_price unit, int64_t amount, int decimals, uint32_t count,
                              const char *name)
{
    assert_int_equal(unit.amount, amount);
    assert_int_equal(unit.decimals, decimals);
    assert_int_equal(unit.per.count, count);
    assert_string_equal(unit.per.unit, name);
}

static const struct label_content *label_of(struct fixture *fixture, const char *product)
{
    fixture_put(fixture, "1", product);
    return fixture_label(fixture, "1", fixture->now);
}

static void half_a_cent_rounds_up(void **state)
{
    assert_unit_price(label_of(*state, "{'price': '1.95', 'quantity': '2 l'}")->unit_price, 98, 2, 1, "l");
}

static void drained_weight_decides(void **state)
{
    const struct label_content *label =
        label_of(*state, "{'price': '1.89', 'quantity': '400 g net, 265 g drained'}");
    assert_unit_price(label->unit_price, 713, 2, 1, "kg");
}

static void deposit_stays_out_of_both_prices(void **state)
{
    const struct label_content *label =
        label_of(*state, "{'price': '4.99', 'quantity': '6 x 330 ml', 'deposit': '1.50'}");
    assert_int_equal(label->price, 499);
    assert_int_equal(label->deposit, 150);
    assert_unit_price(label->unit_price, 252, 2, 1, "l");
}

static void return_to_a_recent_low_is_no_reduction(void **state)
{
    struct fixture *fixture = *state;
    fixture_put(fixture, "1", "{'price': '1.29'}");
    fixture_advance_clock(fixture, 10 * DAY_MS);
    fixture_patch(fixture, "1", "{'price': '1.69'}");
    fixture_advance_clock(fixture, 10 * DAY_MS);
    fixture_patch(fixture, "1", "{'sale_price': '1.29'}");
    assert_product(fixture, "1",
                   "{'current_price': '1.29', 'prior_price': '1.29', 'reduction_percent': null}");
    const struct label_content *label = fixture_label(fixture, "1", fixture->now);
    assert_false(label->on_offer);
    assert_int_equal(label->prior_price, 0);
    assert_int_equal(label->percent_off, 0);
}

static void progressive_reduction_is_an_option(void **state)
{
    struct fixture *fixture = *state;
    fixture_put(fixture, "1", "{'price': '100.00'}");
    fixture_advance_clock(fixture, 60 * DAY_MS);
    fixture_patch(fixture, "1", "{'sale_price': '80.00'}");
    fixture_advance_clock(fixture, 7 * DAY_MS);
    fixture_patch(fixture, "1", "{'sale_price': '60.00'}");
    assert_product(fixture, "1", "{'prior_price': '80.00', 'reduction_percent': 25}");
    fixture_set_settings(fixture, "{'progressive_reductions': true}");
    assert_product(fixture, "1", "{'prior_price': '100.00', 'reduction_percent': 40}");

    fixture_patch(fixture, "1", "{'sale_price': null}");
    fixture_advance_clock(fixture, DAY_MS);
    fixture_patch(fixture, "1", "{'sale_price': '50.00'}");
    assert_product(fixture, "1", "{'prior_price': '60.00', 'reduction_percent': 16}");
}

static void britain_has_tenths_of_a_penny_and_card_prices(void **state)
{
    fixture_set_settings(*state, "{'currency': 'GBP', 'pricing_rules': 'uk'}");
    assert_unit_price(label_of(*state, "{'price': '1.45', 'quantity': '2.272 l'}")->unit_price, 638, 3, 1,
                      "l");
    assert_unit_price(label_of(*state, "{'price': '1.45', 'quantity': '4 pints'}")->unit_price, 638, 3, 1,
                      "l");

    const struct label_content *label = label_of(
        *state,
        "{'price': '2.50', 'sale_price': '2.00', 'quantity': '500 g', 'fields': {'condition': 'With card'}}");
    assert_int_equal(label->price, 200);
    assert_unit_price(label->unit_price, 400, 2, 1, "kg");
    assert_int_equal(label->regular_price, 250);
    assert_unit_price(label->regular_unit_price, 500, 2, 1, "kg");
    assert_string_equal(label->fields[0].value, "With card");
}

static void america_and_australia_have_their_own_measures(void **state)
{
    fixture_set_settings(*state, "{'currency': 'USD', 'pricing_rules': 'us'}");
    assert_unit_price(label_of(*state, "{'price': '3.49', 'quantity': '18 oz'}")->unit_price, 194, 3, 1,
                      "oz");
    assert_unit_price(
        label_of(*state, "{'price': '3.49', 'quantity': '18 oz', 'unit_price_per': 'lb'}")->unit_price, 310,
        2, 1, "lb");
    fixture_set_settings(*state, "{'currency': 'AUD', 'pricing_rules': 'au'}");
    assert_unit_price(label_of(*state, "{'price': '4.50', 'quantity': '375 g'}")->unit_price, 120, 2, 100,
                      "g");
    assert_unit_price(label_of(*state, "{'price': '4.00', 'quantity': '40 pcs'}")->unit_price, 10, 2, 1,
                      "item");
    assert_unit_price(label_of(*state, "{'price': '4.00', 'quantity': '50 pcs'}")->unit_price, 800, 2, 100,
                      "item");
}

static void currencies_have_none_or_three_decimals(void **state)
{
    fixture_set_settings(*state, "{'currency': 'JPY'}");
    const struct label_content *label =
        label_of(*state, "{'price': 298, 'quantity': '180 g', 'unit_price_per': '100 g'}");
    assert_int_equal(label->price, 298);
    assert_unit_price(label->unit_price, 166, 0, 100, "g");
    fixture_set_settings(*state, "{'currency': 'KWD'}");
    label = label_of(*state, "{'price': '1.250', 'quantity': '400 g'}");
    assert_int_equal(label->price, 1250);
    assert_unit_price(label->unit_price, 3125, 3, 1, "kg");
}

static void barcodes_are_checked_and_never_mended(void **state)
{
    (void)state;
    char code[GTIN_SIZE];
    assert_int_equal(gtin_check_digit("385033404364"), '1');
    assert_true(gtin_is_valid("04252614"));
    assert_true(gtin_key("04252614", code));
    assert_string_equal(code, "00042100005264");
    assert_true(gtin_restore_zeros("10181040009", code));
    assert_string_equal(code, "010181040009");
    assert_false(gtin_restore_zeros("10181040008", code));
    assert_false(gtin_is_valid("2846581000000"));
}

static void loose_goods_and_whole_units_show_one_price(void **state)
{
    const struct label_content *label = label_of(*state, "{'price': '2.49', 'quantity': 'per kg'}");
    assert_string_equal(label->loose.unit, "kg");
    assert_null(label->unit_price.per.unit);
    label = label_of(*state, "{'price': '1.90', 'quantity': 'per 100 g'}");
    assert_int_equal(label->loose.count, 100);
    assert_unit_price(label->unit_price, 1900, 2, 1, "kg");
    assert_null(label_of(*state, "{'price': '0.99', 'quantity': '1 l'}")->unit_price.per.unit);
    assert_null(label_of(*state, "{'price': '14.99', 'quantity': 'ca. 2 kg'}")->unit_price.per.unit);
    assert_string_equal(
        label_of(*state, "{'price': '14.99', 'quantity': 'ca. 2 kg', 'unit_price': '14.99'}")->loose.unit,
        "kg");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        fixture_test(half_a_cent_rounds_up),
        fixture_test(drained_weight_decides),
        fixture_test(deposit_stays_out_of_both_prices),
        fixture_test(return_to_a_recent_low_is_no_reduction),
        fixture_test(progressive_reduction_is_an_option),
        fixture_test(britain_has_tenths_of_a_penny_and_card_prices),
        fixture_test(america_and_australia_have_their_own_measures),
        fixture_test(currencies_have_none_or_three_decimals),
        cmocka_unit_test(barcodes_are_checked_and_never_mended),
        fixture_test(loose_goods_and_whole_units_show_one_price),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
