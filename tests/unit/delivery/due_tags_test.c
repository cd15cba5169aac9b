#include "server/delivery/due_tags.h"
#include "tests/unit/support/test.h"

enum {
    TAGS = 50
};

static void agrees_with_a_plain_list(void **state)
{
    static struct tag tags[TAGS];
    int64_t times[TAGS];
    struct alarms alarms = {0};
    uint64_t seed = 1;
    (void)state;
    for (size_t i = 0; i < TAGS; i++)
        times[i] = INT64_MAX;

    for (int step = 0; step < 50000; step++) {
        size_t index = test_random_below(&seed, TAGS);
        times[index] = test_random_below(&seed, 5) == 0 ? INT64_MAX : test_random_below(&seed, 200);
        alarms_set(&alarms, &tags[index], times[index]);

        int64_t first = INT64_MAX;
        for (size_t i = 0; i < TAGS; i++)
            first = earlier(first, times[i]);
        assert_int_equal(alarms_next(&alarms), first);

        int64_t now = test_random_below(&seed, 30);
        const struct tag *due = alarms_take(&alarms, now);
        assert_int_equal(due != NULL, first <= now);
        if (due) {
            assert_int_equal(times[due - tags], first);
            times[due - tags] = INT64_MAX;
        }
    }
    alarms_free(&alarms);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(agrees_with_a_plain_list)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
