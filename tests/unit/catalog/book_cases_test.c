/* The smallest cases of rules that are easy to get wrong. The fixture's clock starts on 2 March. */
#include "server/catalog/prune.h"
#include "server/storage/price_history.h"
#include "server/storage/products.h"
#include "tests/unit/catalog/fixture.h"

/* A request of the chain's, made `days_late` days ago. */
static void chain_states(struct fixture *fixture, int days_late, enum change_kind kind, const char *body)
{
    fixture->scope = SCOPE_CHAIN;
    fixture->stated_at = fixture->now - days_late * DAY_MS;
    assert_true(fixture_try(fixture, kind, "1", body));
    fixture->scope = SCOPE_STORE;
    fixture->stated_at = 0;
}

/* `age` is 0 for the history's newest row. Returns a new reference. */
static json_t *history_row(struct fixture *fixture, size_t age)
{
    json_t *history = fixture_history(fixture, "1");
    json_t *row = json_incref(json_array_get(history, age));
    json_decref(history);
    assert_non_null(row);
    return row;
}

static bool mark_job(struct catalog_write *write, void *row, struct error *error)
{
    return catalog_mark_mistake(write, "1", json_integer_value(json_object_get(row, "id")), true, error);
}

static void mark_row(struct fixture *fixture, size_t age)
{
    json_t *row = history_row(fixture, age);
    assert_true(fixture_write(fixture, mark_job, row));
    json_decref(row);
}

static void mark_spares_another_row_of_its_instant(void **state)
{
    struct fixture *fixture = *state;
    fixture_put(fixture, "1", "{'price': '2.00'}");
    fixture_advance_clock(fixture, DAY_MS);
    fixture_post_prices(fixture, "[{'sku': '1', 'price': '1.60'}, {'sku': '1', 'card_price': '0.15'}]");
    mark_row(fixture, 0);
    fixture_advance_clock(fixture, DAY_MS);
    fixture_post_prices(fixture, "[{'sku': '1', 'sale_price': '1.50'}]");
    assert_product(fixture, "1", "{'prior_price': '1.60'}");
}

static void mark_spares_a_price_that_goes_on_in_the_next_row(void **state)
{
    struct fixture *fixture = *state;
    fixture_put(fixture, "1", "{'price': '2.99'}");
    fixture_advance_clock(fixture, DAY_MS);
    fixture_post_prices(fixture, "[{'sku': '1', 'price': '29.90', 'sale_price': '1.00'}]");
    fixture_advance_clock(fixture, MINUTE_MS);
    fixture_post_prices(fixture, "[{'sku': '1', 'price': '2.99'}]");
    mark_row(fixture, 1);
    fixture_advance_clock(fixture, 7 * DAY_MS);
    fixture_post_prices(fixture, "[{'sku': '1', 'sale_price': '1.99'}]");
    assert_product(fixture, "1", "{'prior_price': '1.00', 'reduction_percent': null}");
}

static void patch_that_ends_or_moves_an_offer_lets_the_interrupted_one_return(void **state)
{
    struct fixture *fixture = *state;
    const char *patches[] = {"{'sale_ends': '2026-03-04T08:00:00Z'}",
                             "{'sale_starts': '2026-03-06T12:00:00Z'}"};
    const char *weekends[] = {
        "[{'sku': '1', 'sale_price': '0.99', 'starts_at': '2026-03-03', 'ends_at': '2026-03-08'}]",
        "[{'sku': '1', 'sale_price': '0.99', 'starts_at': '2026-03-05', 'ends_at': '2026-03-08'}]"};
    fixture_put(fixture, "1", "{'price': '1.99', 'sale_price': '1.49', 'sale_ends': '2026-03-31'}");
    for (size_t i = 0; i < COUNT_OF(patches); i++) {
        fixture_post_prices(fixture, weekends[i]);
        fixture_advance_clock(fixture, 2 * DAY_MS);
        assert_product(fixture, "1", "{'current_price': '0.99'}");
        fixture_patch(fixture, "1", patches[i]);
        assert_product(fixture, "1", "{'current_price': '1.49'}");
    }
}

static void store_can_end_a_chains_offer_beneath_its_own_price(void **state)
{
    struct fixture *fixture = *state;
    chain_states(fixture, 0, CHANGE_PUT, "{'price': '2.00', 'sale_price': '1.50'}");
    fixture_post_prices(fixture, "[{'sku': '1', 'price': '1.90', 'ends_at': '2026-03-03'}]");
    fixture_post_prices(fixture, "[{'sku': '1', 'sale_price': null}]");
    fixture_advance_clock(fixture, 3 * DAY_MS);
    assert_product(fixture, "1", "{'current_price': '2.00'}");
}

static void store_can_end_a_chains_markdown_and_keep_its_offer(void **state)
{
    struct fixture *fixture = *state;
    chain_states(fixture, 0, CHANGE_PUT, "{'price': '2.00', 'sale_price': '1.50'}");
    chain_states(fixture, 0, CHANGE_PRICE_ENTRY, "[{'sku': '1', 'sale_price': '0.50', 'markdown': true}]");
    for (int times = 0; times < 2; times++) {
        fixture_post_prices(fixture, "[{'sku': '1', 'sale_price': null, 'markdown': true}]");
        assert_product(fixture, "1", "{'current_price': '1.50', 'markdown': false}");
    }
}

static void dates_of_a_regular_price_say_nothing_of_the_chains_offer(void **state)
{
    struct fixture *fixture = *state;
    chain_states(fixture, 0, CHANGE_PUT, "{'price': '2.00', 'sale_price': '1.50'}");
    fixture_post_prices(fixture, "[{'sku': '1', 'price': '2.00', 'ends_at': null}]");
    assert_product(fixture, "1", "{'current_price': '2.00', 'price_source': 'store'}");
}

static void late_offer_is_ended_at_the_instant_of_its_start(void **state)
{
    struct fixture *fixture = *state;
    chain_states(fixture, 0, CHANGE_PUT, "{'price': '2.00', 'sale_price': '1.50'}");
    fixture->now = instant_of("2026-03-05T00:00:00Z");
    fixture_post_prices(fixture, "[{'sku': '1', 'sale_price': null}]");
    chain_states(fixture, 1, CHANGE_PRICE_ENTRY,
                 "[{'sku': '1', 'sale_price': 1, 'starts_at': '2026-03-05'}]");
    assert_product(fixture, "1", "{'current_price': '2.00'}");
}

static void late_message_leaves_a_stores_row_to_its_author(void **state)
{
    struct fixture *fixture = *state;
    chain_states(fixture, 0, CHANGE_PUT, "{'price': '2.00'}");
    fixture->now = instant_of("2026-03-05T00:00:00Z");
    fixture_post_prices(fixture, "[{'sku': '1', 'sale_price': '1.50'}]");
    chain_states(fixture, 1, CHANGE_PRICE_ENTRY,
                 "[{'sku': '1', 'price': '2.20', 'starts_at': '2026-03-05'}]");
    assert_members(history_row(fixture, 1), "{'current_price': '2.20', 'source': 'schedule'}");
    assert_members(history_row(fixture, 0), "{'current_price': '1.50', 'by': 'ana', 'source': 'api'}");
}

static void late_message_credits_the_offer_that_it_brings_into_force(void **state)
{
    struct fixture *fixture = *state;
    chain_states(fixture, 0, CHANGE_PUT, "{'price': '1.40'}");
    fixture_advance_clock(fixture, 2 * DAY_MS);
    fixture_post_prices(fixture, "[{'sku': '1', 'sale_price': '1.50'}]");
    chain_states(fixture, 1, CHANGE_PRICE_ENTRY, "[{'sku': '1', 'price': '2.00'}]");
    assert_members(history_row(fixture, 0), "{'current_price': '1.50', 'by': 'ana'}");
}

static void late_message_keeps_a_mark_on_its_own_price(void **state)
{
    struct fixture *fixture = *state;
    chain_states(fixture, 0, CHANGE_PUT, "{'price': '2.00'}");
    fixture->now = instant_of("2026-03-05T00:00:00Z");
    fixture_post_prices(fixture, "[{'sku': '1', 'sale_price': '0.15'}]");
    mark_row(fixture, 0);
    fixture_post_prices(fixture, "[{'sku': '1', 'sale_price': '1.50'}]");
    fixture_advance_clock(fixture, DAY_MS);
    fixture_post_prices(fixture, "[{'sku': '1', 'sale_price': '1.40'}]");
    chain_states(fixture, 2, CHANGE_PRICE_ENTRY, "[{'sku': '1', 'price': '2.20'}]");
    assert_members(history_row(fixture, 2), "{'price': '2.20', 'sale_price': '0.15', 'mistake': true}");
    assert_members(history_row(fixture, 1), "{'price': '2.20', 'sale_price': '1.50', 'mistake': false}");
    assert_product(fixture, "1", "{'prior_price': '1.50'}");
}

static bool delete_job(struct catalog_write *write, void *context, struct error *error)
{
    (void)context;
    return catalog_delete_product(write, "1", error);
}

static void copy_replaced(void *replaced, const struct history_entry *row)
{
    if (*(int64_t *)replaced == 0)
        *(int64_t *)replaced = row->replaced;
}

static bool read_first_end_job(struct catalog_write *write, void *replaced, struct error *error)
{
    (void)error;
    storage_whole_history(write->db, "1", copy_replaced, replaced);
    return true;
}

static void late_message_keeps_the_instant_of_a_deletion(void **state)
{
    struct fixture *fixture = *state;
    fixture_put(fixture, "1", "{'price': '1.00'}");
    fixture_advance_clock(fixture, DAY_MS);
    int64_t deleted = fixture->now;
    assert_true(fixture_write(fixture, delete_job, NULL));
    fixture_advance_clock(fixture, 5 * DAY_MS);
    fixture_put(fixture, "1", "{'price': '1.80'}");
    chain_states(fixture, 1, CHANGE_PUT, "{'price': '2.40'}");
    int64_t replaced = 0;
    assert_true(fixture_write(fixture, read_first_end_job, &replaced));
    assert_int_equal(replaced, deleted);
}

/* Prunes up to the present, drops the cache, and counts the entries that are left. */
static bool prune_job(struct catalog_write *write, void *count, struct error *error)
{
    struct product product;
    struct price_entry *entries;
    if (!storage_product(write->db, "1", &product))
        return catalog_fail_unknown("1", error);
    storage_set_book_cache(write->db, product.id, "", 0);
    catalog_prune(write->db, write->now);
    *(size_t *)count = storage_price_entries(write->db, "1", INT64_MAX, &entries);
    free(entries);
    return true;
}

static void daily_markdowns_are_pruned(void **state)
{
    struct fixture *fixture = *state;
    fixture_put(fixture, "1", "{'price': '2.00'}");
    for (int day = 2; day < 22; day++) {
        char *entry = xasprintf(
            "[{'sku': '1', 'sale_price': '0.50', 'markdown': true, 'ends_at': '2026-03-%02d'}]", day);
        fixture_post_prices(fixture, entry);
        fixture_advance_clock(fixture, DAY_MS);
        free(entry);
    }
    size_t count = 0;
    assert_true(fixture_write(fixture, prune_job, &count));
    assert_int_equal(count, 2); /* The regular price and the last markdown. */
    fixture_post_prices(fixture, "[{'sku': '1', 'sale_price': '1.50'}]");
    assert_product(fixture, "1", "{'prior_price': '2.00'}");
}

static void pruning_keeps_a_mistake_out_of_the_low(void **state)
{
    struct fixture *fixture = *state;
    fixture_put(fixture, "1", "{'price': '2.00'}");
    fixture_post_prices(fixture, "[{'sku': '1', 'price': '0.21', 'ends_at': '2026-03-02'}]");
    mark_row(fixture, 0);
    fixture_advance_clock(fixture, 3 * DAY_MS);
    size_t count = 0;
    assert_true(fixture_write(fixture, prune_job, &count));
    fixture_post_prices(fixture, "[{'sku': '1', 'sale_price': '1.50'}]");
    assert_product(fixture, "1", "{'prior_price': '2.00'}");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        fixture_test(mark_spares_another_row_of_its_instant),
        fixture_test(mark_spares_a_price_that_goes_on_in_the_next_row),
        fixture_test(patch_that_ends_or_moves_an_offer_lets_the_interrupted_one_return),
        fixture_test(store_can_end_a_chains_offer_beneath_its_own_price),
        fixture_test(store_can_end_a_chains_markdown_and_keep_its_offer),
        fixture_test(dates_of_a_regular_price_say_nothing_of_the_chains_offer),
        fixture_test(late_offer_is_ended_at_the_instant_of_its_start),
        fixture_test(late_message_leaves_a_stores_row_to_its_author),
        fixture_test(late_message_credits_the_offer_that_it_brings_into_force),
        fixture_test(late_message_keeps_a_mark_on_its_own_price),
        fixture_test(late_message_keeps_the_instant_of_a_deletion),
        fixture_test(daily_markdowns_are_pruned),
        fixture_test(pruning_keeps_a_mistake_out_of_the_low),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
