/* The rules of the price book, one case each. The fixture's clock starts on Monday, 2 March. */
#include <string.h>

#include "tests/unit/catalog/fixture.h"

static void weekend_offer_only_interrupts_a_longer_one(void **state)
{
    struct fixture *fixture = *state;
    fixture_put(fixture, "1", "{'price': '1.99', 'sale_price': '1.49', 'sale_ends': '2026-03-31'}");
    fixture_post_prices(
        fixture, "[{'sku': '1', 'sale_price': '0.99', 'starts_at': '2026-03-07', 'ends_at': '2026-03-08'}]");
    fixture_advance_clock(fixture, 5 * DAY_MS);
    assert_product(fixture, "1", "{'current_price': '0.99', 'prior_price': '1.49'}");
    /* Correcting the weekend's price must not lose the offer beneath it. */
    fixture_patch(fixture, "1", "{'sale_price': '0.89'}");
    fixture_advance_clock(fixture, 2 * DAY_MS);
    assert_product(fixture, "1",
                   "{'current_price': '1.49', 'sale_ends': '2026-04-01T00:00:00Z', 'interrupted': []}");
    fixture_advance_clock(fixture, 30 * DAY_MS);
    assert_product(fixture, "1", "{'current_price': '1.99'}");
}

static void offer_with_no_end_returns_only_if_it_is_the_only_price(void **state)
{
    struct fixture *fixture = *state;
    fixture_put(fixture, "1", "{'price': '1.99', 'sale_price': '1.49'}");
    fixture_put(fixture, "2", "{'sale_price': '1.49'}");
    fixture_post_prices(
        fixture, "[{'sku': '1', 'sale_price': 1, 'starts_at': '2026-03-07', 'ends_at': '2026-03-08'},"
                 " {'sku': '2', 'sale_price': 1, 'starts_at': '2026-03-07', 'ends_at': '2026-03-08'}]");
    fixture_advance_clock(fixture, 7 * DAY_MS);
    assert_product(fixture, "1", "{'current_price': '1.99'}");
    assert_product(fixture, "2", "{'current_price': '1.49'}");
    fixture_patch(fixture, "2", "{'price': '2.00', 'sale_price': '1.49'}");
    assert_product(fixture, "2", "{'price': '2.00', 'current_price': '1.49'}");
}

static void regular_price_at_or_below_an_offer_ends_it(void **state)
{
    struct fixture *fixture = *state;
    fixture_put(fixture, "1", "{'price': '2.00', 'sale_price': '1.50'}");
    fixture_post_prices(fixture, "[{'sku': '1', 'price': '1.20'}]");
    assert_product(fixture, "1", "{'current_price': '1.20', 'sale_price': null, 'reduction_percent': null}");
    const struct label_content *label = fixture_label(fixture, "1", fixture->now);
    assert_int_equal(label->price, 120);
    assert_false(label->on_offer || label->percent_off || label->prior_price);
    fixture_post_prices(fixture, "[{'sku': '1', 'price': '2.00'}]");
    assert_product(fixture, "1", "{'current_price': '2.00'}");
}

static void assert_note_has(struct fixture *fixture, const char *words)
{
    json_t *product = fixture_product(fixture, "1");
    const char *note = json_string_value(json_object_get(product, "prior_price_note"));
    if (!note || !strstr(note, words))
        fail_msg("the note lacks \"%s\": %s", words, note ? note : "null");
    json_decref(product);
}

static void offer_never_makes_a_price_higher(void **state)
{
    struct fixture *fixture = *state;
    fixture_put(fixture, "1", "{'price': '2.00', 'sale_price': '2.50'}");
    assert_product(fixture, "1", "{'current_price': '2.00', 'on_offer': false}");
    assert_note_has(fixture, "not below the regular price");
    fixture_patch(fixture, "1", "{'price': '3.00'}");
    assert_product(fixture, "1", "{'current_price': '2.50'}");
}

static bool delete_job(struct catalog_write *write, void *sku, struct error *error)
{
    return catalog_delete_product(write, sku, error);
}

static void low_survives_a_deletion(void **state)
{
    struct fixture *fixture = *state;
    fixture_put(fixture, "1", "{'price': '1.00'}");
    fixture_advance_clock(fixture, DAY_MS);
    assert_true(fixture_write(fixture, delete_job, "1"));
    fixture_put(fixture, "1", "{'price': '2.00'}");
    fixture_patch(fixture, "1", "{'sale_price': '1.50'}");
    assert_product(fixture, "1", "{'prior_price': '1.00', 'reduction_percent': null}");
    assert_note_has(fixture, "was 1.00");
}

struct mark {
    int64_t id;
    bool is_mistake;
};

static bool mark_job(struct catalog_write *write, void *context, struct error *error)
{
    const struct mark *mark = context;
    return catalog_mark_mistake(write, "1", mark->id, mark->is_mistake, error);
}

/* `age` is 0 for the history's newest entry. */
static void mark_entry(struct fixture *fixture, size_t age, bool is_mistake)
{
    json_t *history = fixture_history(fixture, "1");
    struct mark mark = {json_integer_value(json_object_get(json_array_get(history, age), "id")), is_mistake};
    json_decref(history);
    assert_true(fixture_write(fixture, mark_job, &mark));
}

static void marked_mistake_leaves_the_low(void **state)
{
    struct fixture *fixture = *state;
    fixture_put(fixture, "1", "{'price': '2.00'}");
    fixture_advance_clock(fixture, DAY_MS);
    fixture_patch(fixture, "1", "{'price': '0.21'}");
    fixture_advance_clock(fixture, 2 * SECOND_MS);
    fixture_patch(fixture, "1", "{'price': '2.10'}");
    fixture_advance_clock(fixture, DAY_MS);
    fixture_patch(fixture, "1", "{'sale_price': '1.50'}");
    assert_note_has(fixture, "was 0.21");
    mark_entry(fixture, 2, true);
    assert_product(fixture, "1",
                   "{'prior_price': '2.00', 'reduction_percent': 25, 'prior_price_note': null}");
    mark_entry(fixture, 2, false);
    assert_product(fixture, "1", "{'prior_price': '0.21'}");
}

static void offer_keeps_its_claim_after_a_marked_typo(void **state)
{
    struct fixture *fixture = *state;
    fixture_put(fixture, "1", "{'price': '2.00', 'sale_price': '1.50'}");
    fixture_advance_clock(fixture, DAY_MS);
    fixture_patch(fixture, "1", "{'sale_price': '0.15'}");
    mark_entry(fixture, 0, true);
    fixture_advance_clock(fixture, SECOND_MS);
    fixture_patch(fixture, "1", "{'sale_price': '1.50'}");
    assert_product(fixture, "1", "{'prior_price': '2.00', 'reduction_percent': 25}");
}

static void markdown_interrupts_and_stays_out_of_the_low(void **state)
{
    struct fixture *fixture = *state;
    fixture_put(fixture, "1", "{'price': '2.00', 'sale_price': '1.50'}");
    fixture_post_prices(fixture,
                        "[{'sku': '1', 'sale_price': '0.50', 'markdown': true, 'ends_at': '2026-03-02'}]");
    assert_product(fixture, "1", "{'current_price': '0.50', 'markdown': true}");
    fixture_advance_clock(fixture, DAY_MS);
    assert_product(fixture, "1", "{'current_price': '1.50', 'markdown': false, 'prior_price': '2.00'}");
    fixture_post_prices(fixture, "[{'sku': '1', 'sale_price': '0.40', 'markdown': true}]");
    fixture_post_prices(fixture, "[{'sku': '1', 'sale_price': null, 'markdown': true}]");
    fixture_patch(fixture, "1", "{'sale_price': '1.20'}");
    assert_product(fixture, "1", "{'prior_price': '1.50', 'reduction_percent': 20}");
}

static void price_of_zero_is_never_the_low(void **state)
{
    struct fixture *fixture = *state;
    fixture_put(fixture, "1", "{'price': '2.00'}");
    fixture_post_prices(fixture, "[{'sku': '1', 'price': 0}]");
    fixture_advance_clock(fixture, HOUR_MS);
    fixture_post_prices(fixture, "[{'sku': '1', 'price': '2.20'}, {'sku': '1', 'sale_price': '1.50'}]");
    assert_product(fixture, "1", "{'prior_price': '2.00'}");
}

static void card_price_and_multi_buy_stand_beside_the_price(void **state)
{
    struct fixture *fixture = *state;
    fixture_put(fixture, "1", "{'price': '3.00', 'quantity': '500 g'}");
    fixture_post_prices(fixture,
                        "[{'sku': '1', 'card_price': '2.40', 'condition': 'Club', 'ends_at': '2026-03-03',"
                        " 'multi_buy': {'quantity': 3, 'pay_for': 2}}]");
    assert_product(fixture, "1",
                   "{'current_price': '3.00', 'on_offer': false, 'card_price': '2.40', 'condition': 'Club',"
                   " 'multi_buy': {'quantity': 3, 'pay_for': 2}}");
    const struct label_content *label = fixture_label(fixture, "1", fixture->now);
    assert_int_equal(label->card_unit_price.amount, 480);
    assert_int_equal(label->multi_buy.price, 600);
    assert_int_equal(label->multi_buy.unit_price.amount, 400);

    fixture_advance_clock(fixture, 3 * DAY_MS);
    fixture_patch(fixture, "1", "{'sale_price': '1.80'}");
    assert_product(fixture, "1", "{'card_price': null, 'multi_buy': null, 'prior_price': '2.40'}");
    fixture_set_settings(fixture, "{'card_prices_count': false}");
    assert_product(fixture, "1", "{'prior_price': '3.00'}");
}

static void temporary_price_lasts_only_when_it_is_said_to(void **state)
{
    struct fixture *fixture = *state;
    fixture_put(fixture, "1", "{'price': '2.00'}");
    fixture_put(fixture, "2", "{'price': '2.00'}");
    fixture_post_prices(fixture, "[{'sku': '1', 'price': '1.80', 'ends_at': '2026-03-03'},"
                                 " {'sku': '2', 'price': '1.80', 'ends_at': '2026-03-03'}]");
    fixture_post_prices(fixture,
                        "[{'sku': '1', 'price': '1.80'}, {'sku': '2', 'price': '1.80', 'ends_at': null}]");
    fixture_advance_clock(fixture, 3 * DAY_MS);
    assert_product(fixture, "1", "{'current_price': '2.00'}");
    assert_product(fixture, "2", "{'current_price': '1.80'}");
}

static void store_that_ends_a_chains_offer_still_follows_the_chain(void **state)
{
    struct fixture *fixture = *state;
    fixture->scope = SCOPE_CHAIN;
    fixture_put(fixture, "1", "{'price': '2.00', 'sale_price': '1.50'}");
    fixture->scope = SCOPE_STORE;
    fixture_patch(fixture, "1", "{'price': '2.00', 'sale_price': null}");
    fixture->scope = SCOPE_CHAIN;
    fixture_patch(fixture, "1", "{'price': '2.20', 'sale_price': '1.50'}");
    assert_product(fixture, "1", "{'current_price': '2.20', 'price_source': 'chain'}");
    fixture_patch(fixture, "1", "{'sale_price': '1.40'}");
    assert_product(fixture, "1", "{'current_price': '1.40'}");
}

static void bad_terms_name_their_field(void **state)
{
    static const char *const entries[][2] = {
        {"[{'sku': '1', 'multi_buy': 2}]", "[0].multi_buy: must be an object"},
        {"[{'sku': '1', 'multi_buy': {'quantity': 1, 'price': 1}}]", "multi_buy.quantity"},
        {"[{'sku': '1', 'multi_buy': {'quantity': 3, 'pay_for': 3}}]", "multi_buy.pay_for"},
        {"[{'sku': '1', 'multi_buy': {'quantity': 3}}]", "either a price or pay_for"},
        {"[{'sku': '1', 'multi_buy': {'quantity': 3, 'pay_for': 2, 'price': 1}}]",
         "either a price or pay_for"},
        {"[{'sku': '1', 'price': 1, 'markdown': true}]", "markdown: needs a sale_price"},
        {"[{'sku': '1', 'price': 1, 'condition': 'Club'}]", "condition: needs a card_price"},
        {"[{'sku': '1', 'card_price': null, 'ends_at': '2027-01-01'}]", "card_price: null"},
        {"[{'sku': '1', 'price': 2, 'card_price': 1, 'ends_at': '2027-01-01'}]",
         "price or card_price, not both"},
    };
    fixture_put(*state, "1", "{'price': '2.00'}");
    for (size_t i = 0; i < COUNT_OF(entries); i++)
        assert_refused(*state, CHANGE_PRICE_ENTRY, NULL, entries[i][0], entries[i][1]);
    assert_refused(*state, CHANGE_PUT, "2", "{'card_price': 1}", "needs a price");
    assert_refused(*state, CHANGE_PATCH, "1", "{'condition': 'Club'}", "there is no card_price");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        fixture_test(weekend_offer_only_interrupts_a_longer_one),
        fixture_test(offer_with_no_end_returns_only_if_it_is_the_only_price),
        fixture_test(regular_price_at_or_below_an_offer_ends_it),
        fixture_test(offer_never_makes_a_price_higher),
        fixture_test(low_survives_a_deletion),
        fixture_test(marked_mistake_leaves_the_low),
        fixture_test(offer_keeps_its_claim_after_a_marked_typo),
        fixture_test(markdown_interrupts_and_stays_out_of_the_low),
        fixture_test(price_of_zero_is_never_the_low),
        fixture_test(card_price_and_multi_buy_stand_beside_the_price),
        fixture_test(temporary_price_lasts_only_when_it_is_said_to),
        fixture_test(store_that_ends_a_chains_offer_still_follows_the_chain),
        fixture_test(bad_terms_name_their_field),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
