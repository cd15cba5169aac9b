/* What setting prices, offers and the store's own reference prices does. */
#include "tests/unit/catalog/fixture.h"

static void price_leaves_an_offer_unless_that_was_the_only_price(void **state)
{
    struct fixture *fixture = *state;
    fixture_put(fixture, "1", "{'price': '2.00', 'sale_price': '1.50'}");
    fixture_post_prices(fixture, "[{'sku': '1', 'price': '2.20'}]");
    assert_product(fixture, "1", "{'price': '2.20', 'current_price': '1.50'}");
    fixture_post_prices(fixture, "[{'sku': '1', 'sale_price': null}]");
    assert_product(fixture, "1", "{'sale_price': null, 'current_price': '2.20'}");

    fixture_put(fixture, "2", "{'sale_price': '1.50'}");
    assert_refused(fixture, CHANGE_PATCH, "2", "{'sale_price': null}", "needs a price");
    fixture_patch(fixture, "2", "{'price': '2.00'}");
    assert_product(fixture, "2", "{'sale_price': null, 'current_price': '2.00'}");
}

static void later_entry_for_a_product_wins(void **state)
{
    fixture_put(*state, "1", "{'price': 1}");
    fixture_put(*state, "2", "{'price': 1}");
    fixture_post_prices(*state,
                        "[{'sku': '2', 'price': 9}, {'sku': '1', 'price': 2}, {'sku': '2', 'price': 3}]");
    assert_product(*state, "2", "{'price': '3.00'}");
}

static void own_unit_price_is_rescaled_without_drift(void **state)
{
    struct fixture *fixture = *state;
    fixture_put(fixture, "1", "{'price': '1.89', 'quantity': '400 g', 'unit_price': '7.13'}");
    fixture_post_prices(fixture, "[{'sku': '1', 'price': '0.10'}]");
    assert_product(fixture, "1", "{'unit_price': '0.38', 'unit_price_per': 'kg'}");
    fixture_post_prices(fixture, "[{'sku': '1', 'price': '1.89'}]");
    assert_product(fixture, "1", "{'unit_price': '7.13'}");
    fixture_set_settings(fixture, "{'pricing_rules': 'us'}");
    assert_product(fixture, "1", "{'unit_price': '7.13', 'unit_price_per': 'kg'}");
    fixture_set_settings(fixture, "{'pricing_rules': 'eu'}");
    fixture_patch(fixture, "1", "{'quantity': '500 g'}");
    assert_product(fixture, "1", "{'unit_price': '3.78'}");
}

static void own_unit_price_keeps_its_measure_and_its_price(void **state)
{
    struct fixture *fixture = *state;
    fixture_put(fixture, "1", "{'price': '5.00', 'quantity': '250 ml', 'unit_price': '2.00'}");
    assert_product(fixture, "1", "{'unit_price': '2.00', 'unit_price_per': '100 ml'}");
    fixture_patch(fixture, "1", "{'sale_price': '4.00'}");
    fixture_patch(fixture, "1", "{'price': '6.00', 'unit_price': '2.40'}");
    assert_product(fixture, "1", "{'current_price': '4.00', 'unit_price': '1.60'}");
}

static void own_prior_price_goes_with_its_price(void **state)
{
    struct fixture *fixture = *state;
    fixture_put(fixture, "1", "{'sale_price': '1.19', 'prior_price': '1.59'}");
    fixture_patch(fixture, "1", "{'name': 'Ketchup'}");
    assert_product(fixture, "1", "{'prior_price': '1.59', 'reduction_percent': 25}");
    fixture_post_prices(fixture, "[{'sku': '1', 'sale_price': '1.09'}]");
    assert_product(fixture, "1", "{'prior_price': '1.19', 'reduction_percent': 8}");
}

static void product_sent_back_keeps_computed_prices_computed(void **state)
{
    struct fixture *fixture = *state;
    fixture_put(fixture, "1", "{'name': 'Tea', 'price': '2.00', 'sale_price': '1.00', 'quantity': '500 g'}");
    json_t *product = fixture_product(fixture, "1");
    json_object_set_new(product, "sale_price", json_string("0.50"));
    char *edited = json_dumps(product, 0);
    fixture_put(fixture, "1", edited);
    assert_product(fixture, "1", "{'current_price': '0.50', 'unit_price': '1.00', 'prior_price': '1.00'}");
    free(edited);
    json_decref(product);
}

static void put_replaces_and_patch_merges(void **state)
{
    struct fixture *fixture = *state;
    fixture_put(fixture, "1",
                "{'brand': 'Hill', 'price': 2, 'gtins': ['96385074'], 'fields': {'a': '1', 'b': '2'}}");
    fixture_patch(fixture, "1", "{'fields': {'a': null, 'c': '3'}}");
    assert_product(fixture, "1", "{'brand': 'Hill', 'gtins': ['96385074'], 'fields': {'b': '2', 'c': '3'}}");
    fixture_put(fixture, "1", "{'name': 'Tea', 'sale_price': 1.1}");
    assert_product(fixture, "1",
                   "{'brand': null, 'price': null, 'sale_price': '1.10', 'gtins': [], 'fields': {}}");
}

static void bad_input_names_its_field_and_changes_nothing(void **state)
{
    struct fixture *fixture = *state;
    static const char *const patches[][2] = {
        {"{'price': '-1'}", "price: is negative"},
        {"{'price': '1.999'}", "price: has too many decimals; EUR allows 2"},
        {"{'price': 0.30000000000000004}", "price: has too many decimals"},
        {"{'price': 1e300}", "price: is too large"},
        {"{'price': true}", "price: is not an amount"},
        {"{'price': null}", "needs a price"},
        {"{'prize': '1'}", "prize"},
        {"{'current_price': '1'}", "read-only"},
        {"{'sku': '2'}", "sku: differs"},
        {"{'gtins': ['12x']}", "gtins[0]"},
        {"{'fields': {'a': 1}}", "fields.a"},
        {"{'unit_price_per': 'barrel'}", "unit_price_per"},
        {"{'sale_ends': '2027-01-01'}", "there is no sale_price"},
        {"{'sale_price': '1', 'sale_starts': '2027-02-01', 'sale_ends': '2027-01-01'}", "after sale_starts"},
    };
    fixture_put(fixture, "1", "{'price': '2.00'}");
    for (size_t i = 0; i < COUNT_OF(patches); i++)
        assert_refused(fixture, CHANGE_PATCH, "1", patches[i][0], patches[i][1]);
    assert_refused(fixture, CHANGE_PUT, " 1", "{'price': '1'}", "sku: starts or ends with a space");
    assert_refused(fixture, CHANGE_PRICE_ENTRY, NULL, "[{'sku': '1', 'price': 1}, {'sku': '9', 'price': 1}]",
                   "[1].sku: there is no product");
    assert_refused(fixture, CHANGE_PRICE_ENTRY, NULL, "[{'sku': '1'}]", "[0].price");
    assert_refused(fixture, CHANGE_PRICE_ENTRY, NULL, "[{'sku': '1', 'price': 1, 'ends_at': '2026-01-01'}]",
                   "in the past");
    assert_product(fixture, "1", "{'current_price': '2.00'}");
    json_t *history = fixture_history(fixture, "1");
    assert_int_equal(json_array_size(history), 1);
    json_decref(history);
}

static void stores_price_wins_until_it_is_given_up(void **state)
{
    struct fixture *fixture = *state;
    fixture->scope = SCOPE_CHAIN;
    fixture_put(fixture, "1", "{'name': 'Tea', 'price': '2.00'}");
    fixture->scope = SCOPE_STORE;
    fixture_post_prices(fixture, "[{'sku': '1', 'price': '2.50'}]");
    fixture->scope = SCOPE_CHAIN;
    fixture_put(fixture, "1",
                "{'name': 'Green tea', 'price': '2.10', 'sale_price': '1.80', 'prior_price': '9.00'}");
    assert_product(
        fixture, "1",
        "{'name': 'Green tea', 'current_price': '2.50', 'price_source': 'store', 'prior_price': '2.00'}");
    fixture->scope = SCOPE_STORE;
    fixture_patch(fixture, "1", "{'price_source': 'chain'}");
    assert_product(fixture, "1", "{'price': '2.10', 'current_price': '1.80', 'price_source': 'chain'}");
}

static void stores_offer_ends_on_the_chains_latest_price(void **state)
{
    struct fixture *fixture = *state;
    fixture->scope = SCOPE_CHAIN;
    fixture_put(fixture, "1", "{'price': '2.00'}");
    fixture->scope = SCOPE_STORE;
    fixture_post_prices(fixture, "[{'sku': '1', 'sale_price': '1.00', 'ends_at': '2026-03-03'}]");
    fixture->scope = SCOPE_CHAIN;
    fixture_post_prices(fixture, "[{'sku': '1', 'price': '2.20', 'sale_price': null}]");
    assert_product(fixture, "1", "{'price': '2.20', 'current_price': '1.00'}");
    fixture_advance_clock(fixture, 2 * DAY_MS);
    assert_product(fixture, "1", "{'current_price': '2.20', 'price_source': 'chain'}");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        fixture_test(price_leaves_an_offer_unless_that_was_the_only_price),
        fixture_test(later_entry_for_a_product_wins),
        fixture_test(own_unit_price_is_rescaled_without_drift),
        fixture_test(own_unit_price_keeps_its_measure_and_its_price),
        fixture_test(own_prior_price_goes_with_its_price),
        fixture_test(product_sent_back_keeps_computed_prices_computed),
        fixture_test(put_replaces_and_patch_merges),
        fixture_test(bad_input_names_its_field_and_changes_nothing),
        fixture_test(stores_price_wins_until_it_is_given_up),
        fixture_test(stores_offer_ends_on_the_chains_latest_price),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
