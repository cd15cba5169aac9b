/* Holds every installed zone against the C library, which reads the same files. */
#include "server/zones/time_zone.h"

#include <ctype.h>
#include <ftw.h>
#include <inttypes.h>
#include <string.h>
#include <time.h>

#include "server/base/instant.h"
#include "tests/unit/support/test.h"

enum {
    DAY = 24 * 3600,
    YEAR = 365 * DAY,
};

static const char *folder;
static uint64_t seed = 1;
static size_t zone_count, change_count;

static int64_t library_offset(int64_t seconds)
{
    struct tm parts;
    return localtime_r(&(time_t){seconds}, &parts)->tm_gmtoff;
}

static void check_second(const char *zone, int64_t seconds)
{
    int64_t instant = seconds * SECOND_MS, wall_time = instant + library_offset(seconds) * SECOND_MS;
    if (time_zone_wall_time(zone, instant) != wall_time)
        fail_msg("%s has another offset at %" PRId64, zone, seconds);
    int64_t first = time_zone_instant(zone, wall_time);
    if (first > instant || first + library_offset(first / SECOND_MS) * SECOND_MS != wall_time)
        fail_msg("%s does not find %" PRId64 " from its wall time", zone, seconds);
}

/* The offsets at `early` and `late` differ. */
static void check_change(const char *zone, int64_t early, int64_t late)
{
    int64_t before = library_offset(early);
    while (late - early > 1) {
        int64_t middle = early + (late - early) / 2;
        *(library_offset(middle) == before ? &early : &late) = middle;
    }
    check_second(zone, early);
    check_second(zone, late);
    int64_t after = library_offset(late), skipped_or_repeated = late + (before + after) / 2;
    assert_int_equal(time_zone_instant(zone, skipped_or_repeated * SECOND_MS),
                     (after > before ? late : skipped_or_repeated - before) * SECOND_MS);
    change_count++;
}

static void check_year(const char *zone, int64_t year)
{
    int64_t start = (year - 1970) * YEAR, step = test_is_full() ? DAY : 10 * DAY;
    for (int64_t time = start; time < start + YEAR; time += step) {
        check_second(zone, time + test_random_below(&seed, DAY));
        if (library_offset(time) != library_offset(time + step))
            check_change(zone, time, time + step);
    }
}

static int check_file(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)status, (void)place;
    const char *zone = path + strlen(folder) + 1;
    if (type == FTW_D || !isupper((unsigned char)*zone))
        return 0;
    if (!time_zone_is_known(zone))
        fail_msg("%s is not known", zone);
    setenv("TZ", zone, 1);
    tzset();
    for (int year = 1971; year <= 2100; year++)
        if (test_is_full() || year == 2027 || test_random_below(&seed, 20) == 0)
            check_year(zone, year);
    check_year(zone, 2101 + test_random_below(&seed, 7898));
    zone_count++;
    return 0;
}

static void every_zone_agrees_with_the_c_library(void **state)
{
    (void)state;
    const char *chosen = getenv("TZDIR");
    folder = chosen && *chosen ? chosen : "/usr/share/zoneinfo";
    assert_int_equal(nftw(folder, check_file, 4, FTW_PHYS), 0);
    print_message("%zu zones, %zu changes of the clocks\n", zone_count, change_count);
    assert_true(zone_count > 300 && change_count > 1000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_zone_agrees_with_the_c_library)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
