/* Prices that start and end by themselves, the 30-day rule, and clocks that misbehave. */
#include <stdio.h>

#include "server/catalog/clock.h"
#include "server/catalog/prune.h"
#include "server/catalog/schedule.h"
#include "tests/unit/catalog/fixture.h"

static void assert_history(struct fixture *fixture, size_t count, size_t index, const char *expected)
{
    json_t *history = fixture_history(fixture, "1");
    assert_int_equal(json_array_size(history), count);
    assert_members(json_incref(json_array_get(history, index)), expected);
    json_decref(history);
}

static void offer_spans_a_change_of_the_clocks(void **state)
{
    struct fixture *fixture = *state;
    int64_t starts = instant_of("2026-03-27T23:00:00Z");
    int64_t ends = instant_of("2026-03-29T22:00:00Z");
    fixture_set_settings(fixture, "{'time_zone': 'Europe/Berlin'}");
    fixture_put(
        fixture, "1",
        "{'price': '2.00', 'sale_price': '1.50', 'sale_starts': '2026-03-28', 'sale_ends': '2026-03-29'}");
    assert_int_equal(fixture_label(fixture, "1", starts - 1)->price, 200);
    assert_int_equal(fixture->label.next_change_ms, starts);
    const struct label_content *label = fixture_label(fixture, "1", starts);
    assert_int_equal(label->price, 150);
    assert_int_equal(label->prior_price, 200);
    assert_int_equal(label->offer_ends_ms, ends);
    assert_int_equal(fixture_label(fixture, "1", ends)->price, 200);
    assert_int_equal(fixture->label.next_change_ms, 0);

    fixture_advance_clock(fixture, 60 * DAY_MS);
    assert_history(
        fixture, 3, 1,
        "{'at': '2026-03-27T23:00:00Z', 'current_price': '1.50', 'by': 'ana', 'source': 'schedule'}");
    assert_history(fixture, 3, 0,
                   "{'at': '2026-03-29T22:00:00Z', 'current_price': '2.00', 'by': 'schedule'}");
}

static void next_offer_does_not_cut_the_running_one_short(void **state)
{
    struct fixture *fixture = *state;
    fixture_put(fixture, "1", "{'price': '2.00', 'sale_price': '1.50', 'sale_ends': '2026-03-08'}");
    fixture_patch(fixture, "1",
                  "{'sale_price': '1.20', 'sale_starts': '2026-03-09', 'sale_ends': '2026-03-15'}");
    assert_product(fixture, "1", "{'current_price': '1.50'}");
    fixture_advance_clock(fixture, 7 * DAY_MS);
    assert_product(fixture, "1", "{'current_price': '1.20', 'prior_price': '1.50'}");
    assert_history(fixture, 2, 0, "{'current_price': '1.20'}");
}

static void temporary_price_gives_way_to_the_earlier_one(void **state)
{
    struct fixture *fixture = *state;
    fixture_put(fixture, "1", "{'price': '2.00'}");
    fixture_post_prices(
        fixture, "[{'sku': '1', 'price': '1.80', 'starts_at': '2026-03-03', 'ends_at': '2026-03-04'}]");
    fixture_advance_clock(fixture, DAY_MS);
    fixture_patch(fixture, "1", "{'price': '1.80'}");
    assert_product(fixture, "1", "{'price': '1.80', 'on_offer': false}");
    fixture_advance_clock(fixture, 2 * DAY_MS);
    assert_product(fixture, "1", "{'current_price': '2.00'}");
}

static void offer_without_a_regular_price_ends_in_no_price(void **state)
{
    struct fixture *fixture = *state;
    fixture_put(fixture, "1", "{'sale_price': '1.50', 'sale_ends': '2026-03-02'}");
    fixture_advance_clock(fixture, DAY_MS);
    assert_int_equal(fixture_label(fixture, "1", fixture->now)->kind, LABEL_NO_PRICE);
    assert_product(fixture, "1", "{'current_price': null}");
}

static void same_start_replaces_and_the_schedule_is_bounded(void **state)
{
    struct fixture *fixture = *state;
    fixture_put(fixture, "1", "{'price': '2.00'}");
    for (int day = 0; day <= MAX_SCHEDULED_PRICES; day++) {
        char entries[160];
        snprintf(entries, sizeof entries, "[{'sku': '1', 'price': 3, 'starts_at': '%d-01-01'}]", 2030 + day);
        assert_int_equal(fixture_try(fixture, CHANGE_PRICE_ENTRY, NULL, entries), day < MAX_SCHEDULED_PRICES);
    }
    fixture_post_prices(fixture, "[{'sku': '1', 'price': 4, 'starts_at': '2030-01-01'}]");
    assert_int_equal(fixture_label(fixture, "1", instant_of("2030-06-01T00:00:00Z"))->price, 400);
}

static bool prune_job(struct catalog_write *write, void *context, struct error *error)
{
    (void)context, (void)error;
    catalog_prune(write->db, write->now);
    return true;
}

static void pruning_keeps_the_current_entry_and_the_30_day_low(void **state)
{
    struct fixture *fixture = *state;
    fixture_put(fixture, "1", "{'price': '1.00'}");
    fixture_patch(fixture, "1", "{'price': '2.00'}");
    fixture_advance_clock(fixture, 29 * DAY_MS);
    assert_true(fixture_write(fixture, prune_job, NULL));
    assert_history(fixture, 1, 0, "{'price': '2.00'}");
    fixture_patch(fixture, "1", "{'sale_price': '0.90'}");
    assert_product(fixture, "1", "{'prior_price': '1.00'}");
}

/* Compares with a search through every past price. */
static void prior_price_is_the_lowest_of_30_days(void **state)
{
    (void)state;
    enum {
        STEPS = 3000
    };
    static int64_t amounts[STEPS];
    static int64_t since[STEPS + 1];
    uint64_t seed = 7;
    struct lows lows;
    lows_init(&lows);
    for (int i = 0; i < STEPS; i++) {
        amounts[i] = 100 + 2 * test_random_below(&seed, 50) + i % 2;
        lows_step(&lows, &(struct price_step){.at = since[i], .price = amounts[i], .card_price = NO_AMOUNT});
        int64_t lowest = NO_AMOUNT;
        for (int past = i - 1; past >= 0 && since[past + 1] > since[i] - 30 * DAY_MS; past--)
            lowest = lowest == NO_AMOUNT || amounts[past] < lowest ? amounts[past] : lowest;
        assert_int_equal(lows.present.low[LOW_OF_PRICES].amount, lowest);
        since[i + 1] = since[i] + test_random_below(&seed, i % 50 ? 6 : 40) * DAY_MS;
    }
}

static void long_run_of_rises_never_overstates_the_prior_price(void **state)
{
    (void)state;
    struct lows lows;
    lows_init(&lows);
    for (int64_t hour = 0; hour < 2000; hour++) {
        lows_step(&lows,
                  &(struct price_step){.at = hour * HOUR_MS, .price = 1000 + hour, .card_price = NO_AMOUNT});
        /* 720 hours are 30 days. */
        assert_true(lows.present.low[LOW_OF_PRICES].amount <= 1000 + (hour > 720 ? hour - 720 : 0));
    }
    assert_true(lows.present.low[LOW_OF_PRICES].amount > 1000);
}

static void unset_clock_changes_nothing(void **state)
{
    struct fixture *fixture = *state;
    fixture_put(fixture, "1", "{'price': '2.00', 'sale_price': '1.50', 'sale_starts': '2026-03-03'}");
    fixture_advance_clock(fixture, 2 * DAY_MS);
    fixture->now = 0;
    fixture_advance_clock(fixture, MINUTE_MS);
    assert_product(fixture, "1", "{'current_price': '1.50'}");
    fixture_post_prices(fixture, "[{'sku': '1', 'price': '2.10'}]");
    assert_history(fixture, 3, 0, "{'at': '2026-03-04T09:00:00Z', 'current_price': '1.50'}");
}

static bool rewind_job(struct catalog_write *write, void *context, struct error *error)
{
    (void)error;
    catalog_rewind(write, ((struct fixture *)context)->now);
    return true;
}

static void clock_that_ran_ahead_has_lost_no_offer(void **state)
{
    struct fixture *fixture = *state;
    fixture_put(fixture, "1", "{'price': '2.00', 'sale_price': '1.50', 'sale_ends': '2026-03-03'}");
    fixture_post_prices(fixture, "[{'sku': '1', 'price': '3.00', 'starts_at': '2026-04-01'}]");
    fixture_advance_clock(fixture, 4000 * DAY_MS);
    assert_product(fixture, "1", "{'current_price': '3.00'}");
    fixture->now -= 4000 * DAY_MS;
    assert_true(fixture_write(fixture, rewind_job, fixture));
    assert_product(fixture, "1", "{'price': '2.00', 'current_price': '1.50'}");
    fixture_advance_clock(fixture, 40 * DAY_MS);
    assert_history(fixture, 6, 0, "{'at': '2026-04-01T00:00:00Z', 'current_price': '3.00'}");
}

static void clock_that_goes_back_is_followed_only_with_reason(void **state)
{
    (void)state;
    int64_t now = instant_of("2026-03-02T09:00:00Z");
    struct clock_watch unset = {0};
    assert_false(clock_watch_should_rewind(&unset, 0, 1, now));
    assert_false(clock_watch_should_rewind(&unset, DAY_MS, DAY_MS, now));

    struct clock_watch nudged = {0};
    assert_false(clock_watch_should_rewind(&nudged, now, 1, now));
    assert_false(clock_watch_should_rewind(&nudged, now - MINUTE_MS, 2, now));

    struct clock_watch stale = {0};
    assert_false(clock_watch_should_rewind(&stale, now - DAY_MS, 1, now));
    assert_false(clock_watch_should_rewind(&stale, now - DAY_MS + 14 * MINUTE_MS, 14 * MINUTE_MS, now));
    assert_true(clock_watch_should_rewind(&stale, now - DAY_MS + 16 * MINUTE_MS, 16 * MINUTE_MS, now));

    struct clock_watch leapt = {0};
    assert_false(clock_watch_should_rewind(&leapt, now, 1, now));
    assert_false(clock_watch_should_rewind(&leapt, now + 99 * DAY_MS, 2, now));
    assert_true(clock_watch_should_rewind(&leapt, now + 3, 3, now + 99 * DAY_MS));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        fixture_test(offer_spans_a_change_of_the_clocks),
        fixture_test(next_offer_does_not_cut_the_running_one_short),
        fixture_test(temporary_price_gives_way_to_the_earlier_one),
        fixture_test(offer_without_a_regular_price_ends_in_no_price),
        fixture_test(same_start_replaces_and_the_schedule_is_bounded),
        fixture_test(pruning_keeps_the_current_entry_and_the_30_day_low),
        cmocka_unit_test(prior_price_is_the_lowest_of_30_days),
        cmocka_unit_test(long_run_of_rises_never_overstates_the_prior_price),
        fixture_test(unset_clock_changes_nothing),
        fixture_test(clock_that_ran_ahead_has_lost_no_offer),
        cmocka_unit_test(clock_that_goes_back_is_followed_only_with_reason),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
