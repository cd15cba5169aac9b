#include "server/base/instant.h"
#include "server/storage/connection.h"
#include "server/storage/products.h"
#include "server/storage/trusted_time.h"
#include "tests/unit/support/test.h"

/* Long ago, since the trusted time is never after this computer's own clock. */
#define START (10000 * DAY_MS)
#define TWO_YEARS (730 * DAY_MS)

static struct db *db;
static int64_t true_time, clock_error;

static int open_database(void **state)
{
    (void)state;
    struct error error;
    db = connection_open(":memory:", true, &error);
    assert_true(db && connection_migrate(db, &error));
    true_time = START;
    clock_error = 0;
    return 0;
}

static int close_database(void **state)
{
    (void)state;
    assert_false(db_failed(db));
    connection_close(db);
    return 0;
}

static void run_for(int64_t milliseconds)
{
    for (int64_t end = true_time + milliseconds; true_time < end;) {
        true_time += HOUR_MS;
        storage_advance_trusted_time(db, true_time + clock_error, HOUR_MS);
    }
}

static void a_jump_of_under_a_week_never_counts_whenever_it_comes(void **state)
{
    (void)state;
    storage_begin_trusted_time(db, START);
    for (int round = 0; round < 20; round++) {
        clock_error = TWO_YEARS;
        run_for(6 * DAY_MS);
        assert_int_equal(storage_trusted_time(db), true_time);
        clock_error = 0;
        run_for(HOUR_MS + round % 3 * DAY_MS);
        assert_int_equal(storage_trusted_time(db), true_time);
    }
}

static void an_outage_counts_within_two_weeks(void **state)
{
    (void)state;
    storage_begin_trusted_time(db, START);
    true_time += TWO_YEARS;
    storage_begin_trusted_time(db, true_time);
    run_for(7 * DAY_MS);
    assert_int_equal(storage_trusted_time(db), START + 7 * DAY_MS);
    run_for(7 * DAY_MS);
    assert_int_equal(storage_trusted_time(db), true_time);
}

static void a_gateway_that_is_off_each_night_keeps_up(void **state)
{
    (void)state;
    storage_begin_trusted_time(db, START);
    for (int day = 0; day < 100; day++) {
        run_for(12 * HOUR_MS);
        assert_in_range(storage_trusted_time(db), true_time - 14 * DAY_MS, true_time);
        true_time += 12 * HOUR_MS;
    }
}

static void the_correction_of_a_clock_that_was_behind_is_a_jump_too(void **state)
{
    (void)state;
    storage_begin_trusted_time(db, START);
    assert_int_equal(storage_age_start(db, START - TWO_YEARS), START);
    clock_error = -TWO_YEARS;
    run_for(DAY_MS);
    clock_error = 0;
    run_for(7 * DAY_MS);
    assert_int_equal(storage_trusted_time(db), true_time - TWO_YEARS);
}

static void an_upgraded_database_begins_at_its_last_price(void **state)
{
    (void)state;
    storage_set_catalog_clock(db, START);
    storage_begin_trusted_time(db, START + TWO_YEARS);
    assert_int_equal(storage_trusted_time(db), START);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, open_database, close_database)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(a_jump_of_under_a_week_never_counts_whenever_it_comes),
        TEST(an_outage_counts_within_two_weeks),
        TEST(a_gateway_that_is_off_each_night_keeps_up),
        TEST(the_correction_of_a_clock_that_was_behind_is_a_jump_too),
        TEST(an_upgraded_database_begins_at_its_last_price),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
