/* Finding a zone by its name, in a folder of zone files that the test makes. */
#include "server/zones/time_zone.h"

#include <fcntl.h>
#include <ftw.h>
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

#include <unicode/ucal.h>

#include "server/base/file.h"
#include "server/base/instant.h"
#include "server/base/log.h"
#include "tests/unit/support/test.h"
#include "tests/unit/zones/zone_file.h"

static char folder[] = "/tmp/inkrail-zones-XXXXXX";

static void install_description(const char *name, const struct zone_description *zone)
{
    struct buffer file = zone_file_bytes(zone);
    assert_true(file_write(name, file.data, file.size, 0644, NULL));
    buffer_free(&file);
}

static void install(const char *name, const char *rule)
{
    install_description(name, &(struct zone_description){.rule = rule});
}

static void move_clock_a_minute(void)
{
    static int64_t offset;
    offset += MINUTE_MS;
    int descriptor = open("clock", O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
    assert_true(file_write_all(descriptor, &offset, sizeof offset));
    close(descriptor);
}

static int set_up(void **state)
{
    (void)state;
    assert_non_null(mkdtemp(folder));
    assert_int_equal(chdir(folder), 0);
    const char *const folders[] = {"zoneinfo/America", "zoneinfo/Asia", "zoneinfo/right"};
    for (size_t i = 0; i < COUNT_OF(folders); i++)
        assert_true(file_make_folder(folders[i], 0755, NULL));
    assert_int_equal(chdir("zoneinfo"), 0);
    move_clock_a_minute();
    log_set_level("error");
    return setenv("TZDIR", ".", 1) || setenv("INKRAIL_TEST_CLOCK", "clock", 1);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)status, (void)type, (void)place;
    return remove(path);
}

static int tear_down(void **state)
{
    (void)state;
    return chdir("/") || nftw(folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

static int64_t at(const char *text)
{
    int64_t instant;
    assert_true(instant_parse(text, &instant));
    return instant;
}

static int64_t summer_offset(const char *zone)
{
    int64_t instant = at("2020-07-01T00:00:00Z");
    return time_zone_wall_time(zone, instant) - instant;
}

static void only_zones_are_known(void **state)
{
    (void)state;
    const char *const files[] = {"Asia/New_Town-1", "../Outside", "localtime", "posixrules", "right/Town"};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        install(files[i], "AAA-3");
        assert_int_equal(time_zone_is_known(files[i]), i == 0);
        assert_int_equal(summer_offset(files[i]), i == 0 ? 3 * HOUR_MS : 0);
    }
    assert_true(file_write("SECURITY", "Some text", 9, 0644, NULL));
    const char *const names[] = {"",
                                 "Asia",
                                 "Asia/",
                                 "Asia//New_Town-1",
                                 "/Asia/New_Town-1",
                                 "Asia/../../Outside",
                                 "Asia/New_Town-1/",
                                 "SECURITY",
                                 "Europe/Atlantis",
                                 "GMT+03:00",
                                 "Asia/\xFF"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (time_zone_is_known(names[i]))
            fail_msg("%s is known", names[i]);
}

static void other_names_lead_to_the_systems_file(void **state)
{
    (void)state;
    install("America/Los_Angeles", "AAA1");
    install("Asia/Kolkata", "AAA-2");
    assert_int_equal(summer_offset("America/Los_Angeles"), -HOUR_MS);
    assert_int_equal(summer_offset("US/Pacific"), -HOUR_MS);
    assert_int_equal(summer_offset("PST"), -HOUR_MS);
    assert_int_equal(summer_offset("Asia/Calcutta"), 2 * HOUR_MS);
    assert_int_equal(summer_offset("IST"), 2 * HOUR_MS);
}

static void icu_stands_in_for_a_missing_file(void **state)
{
    (void)state;
    assert_int_equal(summer_offset("Europe/Berlin"), 2 * HOUR_MS);
    assert_int_equal(time_zone_instant("Europe/Berlin", at("2020-03-29T02:30:00Z")),
                     at("2020-03-29T01:00:00Z"));
    UErrorCode status = U_ZERO_ERROR;
    UEnumeration *names = ucal_openTimeZones(&status);
    assert_true(uenum_count(names, &status) > 600);
    for (const char *name; (name = uenum_next(names, NULL, &status));)
        if (!time_zone_is_known(name))
            fail_msg("%s is not known", name);
    uenum_close(names);
}

static void assert_instant(const char *zone, const char *wall_time, const char *expected)
{
    assert_int_equal(time_zone_instant(zone, at(wall_time)), at(expected));
}

static void skipped_and_repeated_times(void **state)
{
    (void)state;
    install("Midnight", "EET-2EEST,M4.5.5/0,M10.5.4/24");
    assert_instant("Midnight", "2026-04-23T23:59:59Z", "2026-04-23T21:59:59Z");
    assert_instant("Midnight", "2026-04-24T00:00:00Z", "2026-04-23T22:00:00Z");
    assert_instant("Midnight", "2026-04-24T00:59:59Z", "2026-04-23T22:00:00Z");
    assert_instant("Midnight", "2026-04-24T01:00:01Z", "2026-04-23T22:00:01Z");
    assert_instant("Midnight", "2026-10-29T23:30:00Z", "2026-10-29T20:30:00Z");
    assert_instant("Midnight", "2026-10-30T00:00:00Z", "2026-10-29T22:00:00Z");

    int64_t change = at("2011-12-30T10:00:00Z") / SECOND_MS;
    install_description("Dateline", &(struct zone_description){-10 * 3600, "", 1, {{change, 14 * 3600}}});
    assert_instant("Dateline", "2011-12-30T00:00:00Z", "2011-12-30T10:00:00Z");
    assert_instant("Dateline", "2011-12-30T23:59:59Z", "2011-12-30T10:00:00Z");
    assert_instant("Dateline", "2011-12-31T01:00:00Z", "2011-12-30T11:00:00Z");
}

static void new_data_counts_within_a_minute(void **state)
{
    (void)state;
    assert_int_equal(summer_offset("Asia/Tokyo"), 9 * HOUR_MS);
    const char *const rules[] = {"AAA-4", "AAA-5", "damaged"};
    const int hours[] = {4, 5, 5};
    for (size_t i = 0; i < COUNT_OF(rules); i++) {
        install("Asia/Tokyo", rules[i]);
        move_clock_a_minute();
        assert_int_equal(summer_offset("Asia/Tokyo"), hours[i] * HOUR_MS);
    }
}

static const char *const many_zones[] = {"Zero", "One", "Two", "Three", "Four", "Five", "Six"};

static void *count_wrong_offsets(void *count)
{
    uint64_t seed = *(uint64_t *)count, wrong = 0;
    for (int i = 0; i < 1000; i++) {
        uint32_t hours = test_random_below(&seed, COUNT_OF(many_zones));
        wrong += time_zone_wall_time(many_zones[hours], 0) != hours * HOUR_MS;
    }
    *(uint64_t *)count = wrong;
    return NULL;
}

static void threads_use_more_zones_than_are_kept(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT_OF(many_zones); i++)
        install_description(many_zones[i], &(struct zone_description){.first_offset = (int32_t)i * 3600});
    pthread_t threads[3];
    uint64_t counts[] = {1, 2, 3}; /* Each is its thread's seed at first. */
    for (size_t i = 0; i < COUNT_OF(threads); i++)
        assert_int_equal(pthread_create(&threads[i], NULL, count_wrong_offsets, &counts[i]), 0);
    for (size_t i = 0; i < COUNT_OF(threads); i++)
        pthread_join(threads[i], NULL);
    assert_int_equal(counts[0] + counts[1] + counts[2], 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_zones_are_known),
        cmocka_unit_test(other_names_lead_to_the_systems_file),
        cmocka_unit_test(icu_stands_in_for_a_missing_file),
        cmocka_unit_test(skipped_and_repeated_times),
        cmocka_unit_test(new_data_counts_within_a_minute),
        cmocka_unit_test(threads_use_more_zones_than_are_kept),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
