/* Plays a year of files for several kinds of shop, across both changes of daylight saving. */
#include "server/base/alloc.h"
#include "server/import/past/usual_time.h"
#include "server/zones/time_zone.h"
#include "tests/unit/support/test.h"

#include <string.h>

#define ZONE "Europe/Berlin"
#define FIRST_MONDAY (20458 * DAY_MS) /* 2026-01-05. */

enum {
    DAYS = 330
};

struct till {
    const char *name;
    const char *hours[7]; /* From Monday: the hours at which it sends, with 'a' for 0:00. */
    int64_t spread;       /* A file is up to this much later, at random. */
    const char *zone;     /* Of the till's clock. */
    int learnt_in_days;
    int64_t noticed_within; /* Of the time at which a missing file would have come. */
};

#define EVERY_DAY(hours)                                                                                     \
    {                                                                                                        \
        hours, hours, hours, hours, hours, hours, hours                                                      \
    }
#define OPEN "ijklmnopqrstu"

static const struct till tills[] = {
    {"daily", EVERY_DAY("g"), 5 * MINUTE_MS, ZONE, 7, 2 * HOUR_MS},
    {"closed on Sundays", {"g", "g", "g", "g", "g", "g", ""}, 0, ZONE, 7, 2 * HOUR_MS},
    {"closed at weekends", {"g", "g", "g", "g", "g", "", ""}, 0, ZONE, 7, 2 * HOUR_MS},
    {"closed on Wednesdays", {"g", "g", "", "g", "g", "g", "g"}, 0, ZONE, 14, 2 * HOUR_MS},
    {"later on Saturdays", {"g", "g", "g", "g", "g", "k", ""}, 0, ZONE, 21, 2 * HOUR_MS},
    {"in the hour that is skipped", EVERY_DAY("c"), 50 * MINUTE_MS, ZONE, 7, 3 * HOUR_MS},
    {"around midnight", EVERY_DAY("x"), 70 * MINUTE_MS, ZONE, 14, 3 * HOUR_MS},
    {"without daylight saving", EVERY_DAY("f"), 10 * MINUTE_MS, "UTC", 7, 3 * HOUR_MS},
    {"twice a day", EVERY_DAY("gs"), 10 * MINUTE_MS, ZONE, 7, 2 * HOUR_MS},
    {"hourly while open", {OPEN, OPEN, OPEN, OPEN, OPEN, "ijklmno", ""}, MINUTE_MS, ZONE, 14, 3 * HOUR_MS},
    {"weekly", {"", "", "", "h", "", "", ""}, 0, ZONE, 21, 2 * HOUR_MS},
    {"three days a week", {"g", "", "g", "", "g", "", ""}, 0, ZONE, 21, 2 * HOUR_MS},
};

static int64_t arrivals[DAYS * 24];

static size_t play(const struct till *till)
{
    size_t count = 0;
    unsigned seed = 1;
    for (int day = 0; day < DAYS; day++) {
        for (const char *hour = till->hours[day % 7]; *hour; hour++)
            arrivals[count++] =
                time_zone_instant(till->zone, FIRST_MONDAY + day * DAY_MS + (*hour - 'a') * HOUR_MS +
                                                  rand_r(&seed) % (till->spread + 1));
    }
    return count;
}

/* After the first `count` arrivals. */
static int64_t expected_after(size_t count)
{
    size_t first = 0;
    while (arrivals[first] < arrivals[count - 1] - USUAL_TIME_HISTORY)
        first++;
    return usual_time_next(arrivals + first, count - first, ZONE);
}

static void test_a_file_on_time_is_never_late_and_a_missing_one_is_noticed(void **state)
{
    (void)state;
    for (const struct till *till = tills; till < tills + COUNT_OF(tills); till++) {
        size_t count = play(till);
        for (size_t next = 1; next < count; next++) {
            int64_t expected = expected_after(next), late_at = expected + USUAL_TIME_GRACE;
            int day = (int)((arrivals[next - 1] - FIRST_MONDAY) / DAY_MS);
            if (expected && arrivals[next] > late_at)
                fail_msg("%s: a false alarm after day %d", till->name, day);
            if (day >= till->learnt_in_days && (!expected || late_at > arrivals[next] + till->noticed_within))
                fail_msg("%s: a missing file after day %d would go unnoticed", till->name, day);
        }
    }
}

/* The hours count from the start of the first Monday, in the store's time. Returns the same, or 0. */
static int64_t expected_hour(const int hours[], size_t count)
{
    for (size_t i = 0; i < count; i++)
        arrivals[i] = time_zone_instant(ZONE, FIRST_MONDAY + hours[i] * HOUR_MS);
    int64_t expected = expected_after(count);
    return expected ? (time_zone_wall_time(ZONE, expected) - FIRST_MONDAY) / HOUR_MS : 0;
}

#define EXPECTED_HOUR(...) expected_hour((int[]){__VA_ARGS__}, COUNT_OF(((int[]){__VA_ARGS__})))

static void test_it_takes_three_days_at_the_same_hour(void **state)
{
    (void)state;
    assert_int_equal(EXPECTED_HOUR(6), 0);
    assert_int_equal(EXPECTED_HOUR(6, 24 + 6), 0);
    assert_int_equal(EXPECTED_HOUR(6, 7, 8, 9, 24 + 6, 24 + 7), 0);
    assert_int_equal(EXPECTED_HOUR(6, 24 + 15, 48 + 10, 72 + 19), 0);
    assert_int_equal(EXPECTED_HOUR(6, 48 + 6, 72 + 6), 0);
    assert_int_equal(EXPECTED_HOUR(6, 24 + 6, 48 + 6), 72 + 6);
}

static void test_an_early_file_counts_and_an_extra_one_does_not(void **state)
{
    (void)state;
    assert_int_equal(EXPECTED_HOUR(6, 24 + 6, 48 + 6, 72 + 2), 96 + 6);
    assert_int_equal(EXPECTED_HOUR(6, 24 + 6, 48 + 6, 48 + 15), 72 + 6);
}

static void test_a_holiday_does_not_change_the_habit(void **state)
{
    (void)state;
    play(&tills[0]);
    size_t holiday = 35;
    memmove(&arrivals[holiday], &arrivals[holiday + 1], 7 * sizeof *arrivals);
    assert_in_range(expected_after(holiday + 6), arrivals[holiday + 6] - HOUR_MS,
                    arrivals[holiday + 6] + HOUR_MS);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_file_on_time_is_never_late_and_a_missing_one_is_noticed),
        cmocka_unit_test(test_it_takes_three_days_at_the_same_hour),
        cmocka_unit_test(test_an_early_file_counts_and_an_extra_one_does_not),
        cmocka_unit_test(test_a_holiday_does_not_change_the_habit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
