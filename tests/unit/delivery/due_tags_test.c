#include "server/delivery/due_tags.h"
#include "tests/unit/support/test.h"

enum {
    TAGS = 50
};

static struct tag tags[TAGS];

static void deadlines_agree_with_a_plain_list(void **state)
{
    int64_t times[TAGS];
    struct due_tags due;
    uint64_t seed = 1;
    (void)state;
    due_tags_init(&due);
    for (size_t i = 0; i < TAGS; i++)
        times[i] = INT64_MAX;

    for (int step = 0; step < 50000; step++) {
        size_t index = test_random_below(&seed, TAGS);
        times[index] = test_random_below(&seed, 5) == 0 ? INT64_MAX : test_random_below(&seed, 200);
        due_tags_set_deadline(&due, &tags[index], times[index]);

        int64_t first = INT64_MAX;
        for (size_t i = 0; i < TAGS; i++)
            first = earlier(first, times[i]);
        assert_int_equal(due_tags_next(&due, 0), first);

        int64_t now = test_random_below(&seed, 30);
        const struct tag *taken = due_tags_take(&due, now);
        assert_int_equal(taken != NULL, first <= now);
        if (taken) {
            assert_int_equal(times[taken - tags], first);
            times[taken - tags] = INT64_MAX;
        }
    }
    for (size_t i = 0; i < TAGS; i++)
        due_tags_remove(&due, &tags[i]);
    assert_int_equal(due_tags_next(&due, 0), INT64_MAX);
    due_tags_free(&due);
}

static void marked_tags_come_first_in_order_and_once(void **state)
{
    struct due_tags due;
    (void)state;
    due_tags_init(&due);
    due_tags_set_deadline(&due, &tags[0], 5);
    due_tags_set_deadline(&due, &tags[2], 1);
    due_tags_mark(&due, &tags[2]);
    due_tags_mark(&due, &tags[3]);
    due_tags_mark(&due, &tags[1]);
    due_tags_mark(&due, &tags[2]);
    due_tags_remove(&due, &tags[3]);
    assert_int_equal(due_tags_next(&due, 0), 0);
    assert_ptr_equal(due_tags_take(&due, 10), &tags[2]);
    assert_ptr_equal(due_tags_take(&due, 10), &tags[1]);
    assert_ptr_equal(due_tags_take(&due, 10), &tags[0]);
    assert_null(due_tags_take(&due, 10));
    due_tags_free(&due);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(deadlines_agree_with_a_plain_list),
        cmocka_unit_test(marked_tags_come_first_in_order_and_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
