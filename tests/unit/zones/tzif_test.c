#include "server/zones/tzif.h"

#include <string.h>

#include "server/base/instant.h"
#include "tests/unit/support/test.h"
#include "tests/unit/zones/zone_file.h"

enum {
    HOUR = 3600
};

static struct tzif *parse(const struct zone_description *description, struct error *error)
{
    struct buffer file = zone_file_bytes(description);
    struct tzif *zone = tzif_parse(file.data, file.size, error);
    buffer_free(&file);
    return zone;
}

static void assert_change(const char *rule, const char *at, int before, int after)
{
    int64_t instant;
    struct tzif *zone = parse(&(struct zone_description){.rule = rule}, NULL);
    assert_non_null(zone);
    assert_true(instant_parse(at, &instant));
    assert_int_equal(tzif_offset(zone, instant / SECOND_MS - 1), before);
    assert_int_equal(tzif_offset(zone, instant / SECOND_MS), after);
    free(zone);
}

static void every_form_of_rule_is_followed(void **state)
{
    (void)state;
    assert_change("CET-1CEST,M3.5.0,M10.5.0/3", "2026-03-29T01:00:00Z", HOUR, 2 * HOUR);
    assert_change("CET-1CEST,M3.5.0,M10.5.0/3", "2100-10-31T01:00:00Z", 2 * HOUR, HOUR);
    /* Daylight saving that is negative, that is half an hour, and that lasts all year. */
    assert_change("IST-1GMT0,M10.5.0,M3.5.0/1", "2026-10-25T01:00:00Z", HOUR, 0);
    assert_change("<+1030>-10:30<+11>-11,M10.1.0,M4.1.0", "2026-04-04T15:00:00Z", 11 * HOUR, 21 * HOUR / 2);
    assert_change("EST5EDT,0/0,J365/25", "2027-01-01T05:00:00Z", -4 * HOUR, -4 * HOUR);
    /* Times outside their day, and outside their year. */
    assert_change("<-02>2<-01>,M3.5.0/-1,M10.5.0/0", "2026-03-29T01:00:00Z", -2 * HOUR, -HOUR);
    assert_change("IST-2IDT,M3.4.4/26,M10.5.0", "2026-03-27T00:00:00Z", 2 * HOUR, 3 * HOUR);
    assert_change("AAA0BBB,J1/-48,J100", "2026-12-30T00:00:00Z", 0, HOUR);
    /* Days of a leap year, counted without and with 29 February. */
    assert_change("AAA0BBB,J60/0,J300", "2028-03-01T00:00:00Z", 0, HOUR);
    assert_change("AAA0BBB,59/0,300", "2028-02-29T00:00:00Z", 0, HOUR);
    assert_change("AAA0:44:30", "2026-01-01T00:00:00Z", -2670, -2670);
}

static void the_rule_starts_at_the_last_change(void **state)
{
    (void)state;
    const char *const rules[] = {NULL, "", "AAA-3BBB,J100,J200"};
    for (size_t i = 0; i < COUNT_OF(rules); i++) {
        struct tzif *zone =
            parse(&(struct zone_description){HOUR, rules[i], 2, {{-100, -2 * HOUR}, {100, 3 * HOUR}}}, NULL);
        assert_int_equal(tzif_offset(zone, -101), HOUR);
        assert_int_equal(tzif_offset(zone, -100), -2 * HOUR);
        assert_int_equal(tzif_offset(zone, 99), -2 * HOUR);
        assert_int_equal(tzif_offset(zone, 100), 3 * HOUR);
        assert_int_equal(tzif_offset(zone, INT64_C(150) * 24 * HOUR), i == 2 ? 4 * HOUR : 3 * HOUR);
        free(zone);
    }
}

static void assert_refused(struct zone_description description, const char *cause)
{
    struct error error;
    assert_null(parse(&description, &error));
    assert_non_null(strstr(error.message, cause));
}

static void a_damaged_file_is_refused(void **state)
{
    (void)state;
    const char *const rules[] = {"CET",         "1",           "<CET-1",
                                 "CET-25",      "CET-1CEST",   "CET-1CEST,M13.1.0,J1",
                                 "A0B,J0,J100", "A0B,1/168,2", "A0B,1,2,3"};
    for (size_t i = 0; i < COUNT_OF(rules); i++)
        assert_refused((struct zone_description){.rule = rules[i]}, "rule for later years");
    assert_refused((struct zone_description){.first_offset = 26 * HOUR}, "26 hours");
    assert_refused((struct zone_description){0, "", 2, {{5, 0}, {5, 0}}}, "out of order");

    struct error error;
    struct buffer file = zone_file_bytes(&(struct zone_description){0, "CET-1", 1, {{5, HOUR}}});
    for (size_t size = 0; size < file.size; size++)
        assert_null(tzif_parse(file.data, size, NULL));
    file.data[31] = 1;
    assert_null(tzif_parse(file.data, file.size, &error));
    assert_string_equal(error.message, "it counts leap seconds");
    buffer_free(&file);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_form_of_rule_is_followed),
        cmocka_unit_test(the_rule_starts_at_the_last_change),
        cmocka_unit_test(a_damaged_file_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
