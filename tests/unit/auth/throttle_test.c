#include "server/auth/throttle.h"
#include "tests/unit/support/test.h"

#include <stdio.h>

static void test_a_burst_and_then_one_for_each_interval(void **state)
{
    (void)state;
    struct throttle throttle = {.burst = 3, .interval = 100};
    int allowed = 0;
    for (int64_t now = 5000; now <= 6000; now++) {
        for (; throttle_wait(&throttle, "a", now) == 0; allowed++)
            throttle_count(&throttle, "a", now);
    }
    assert_int_equal(allowed, 3 + 10);
    assert_int_equal(throttle_wait(&throttle, "a", 6030), 70);
    assert_int_equal(throttle_wait(&throttle, "b", 6030), 0);
    assert_int_equal(throttle_wait(&throttle, "a", 10), 100); /* The clock was set back. */
    throttle_uncount(&throttle, "a");
    assert_int_equal(throttle_wait(&throttle, "a", 10), 0);
    throttle_free(&throttle);
}

static void test_old_keys_are_forgotten(void **state)
{
    (void)state;
    struct throttle throttle = {.burst = 1, .interval = 100};
    char key[16];
    for (int now = 0; now < 10000; now++) {
        snprintf(key, sizeof key, "%d", now);
        throttle_count(&throttle, key, now);
    }
    assert_in_range(throttle.records.count, 100, 300);
    assert_int_equal(throttle_wait(&throttle, "9901", 10000), 1);
    throttle_free(&throttle);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_burst_and_then_one_for_each_interval),
        cmocka_unit_test(test_old_keys_are_forgotten),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
