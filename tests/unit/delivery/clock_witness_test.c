/* Every tag here was last seen at START, and is heard at 0 on the steady clock. So an offset is an instant.
 */
#include "server/base/alloc.h"
#include "server/delivery/clock_witness.h"
#include "tests/unit/support/test.h"

#define START (20000 * DAY_MS)

static int64_t hour(int hours)
{
    return START + hours * HOUR_MS;
}

/* Today's firmware, whose uptime has grown by this much. */
static struct clock_witness counted(int hours, int64_t switched)
{
    struct tag tag = {.report = {.last_seen = START, .uptime = {START, 50, 7}},
                      .contact.status = {.boot_id = 7, .uptime_s = 50 + (uint32_t)hours * 3600}};
    return clock_witness_of(&tag, (struct recorded_switches){.current = switched});
}

/* Release 1's firmware, or a tag that has restarted. */
static struct clock_witness without_uptime(uint8_t flags, struct recorded_switches switches)
{
    struct tag tag = {.report.last_seen = START, .contact.status.flags = flags};
    return clock_witness_of(&tag, switches);
}

static struct clock_witness switched_at(int hours)
{
    return without_uptime(0, (struct recorded_switches){.current = hour(hours)});
}

static struct clock_witness waiting_for(int hours, uint8_t flags)
{
    return without_uptime(flags, (struct recorded_switches){.staged = hour(hours)});
}

#define PROVEN(...)                                                                                          \
    clock_witnesses_prove((struct clock_witness[]){__VA_ARGS__},                                             \
                          sizeof(struct clock_witness[]){__VA_ARGS__} / sizeof(struct clock_witness), START) \
        .offset

static void an_uptime_needs_a_second_witness_and_a_majority(void **state)
{
    (void)state;
    assert_int_equal(PROVEN(counted(9, 0)), NO_EARLIEST);
    assert_in_range(PROVEN(counted(9, 0), counted(900, 0)), hour(9) - 10 * SECOND_MS, hour(9) - 1);
    assert_int_equal(PROVEN(counted(9, 0), counted(9, 0), counted(0, 0), counted(0, 0)), NO_EARLIEST);
    assert_in_range(PROVEN(counted(1, 0), counted(9, 0), counted(9, 0)), hour(8), hour(9));
}

static void a_switch_proves_its_instant_and_no_more(void **state)
{
    (void)state;
    assert_int_equal(PROVEN(counted(900, hour(5))), hour(5));
    assert_int_equal(PROVEN(switched_at(2), switched_at(5), waiting_for(6, AIR_ARMED)), hour(5));
}

static void a_switch_is_contradicted_by_an_uptime_or_by_an_earlier_countdown_that_runs(void **state)
{
    (void)state;
    assert_int_equal(PROVEN(counted(1, hour(5))), NO_EARLIEST);
    assert_int_equal(PROVEN(switched_at(5), counted(0, 0)), NO_EARLIEST);
    assert_int_equal(PROVEN(switched_at(5), waiting_for(4, AIR_ARMED)), NO_EARLIEST);
    assert_int_equal(PROVEN(switched_at(5), waiting_for(4, AIR_ARMED | AIR_RESUMED), waiting_for(4, 0)),
                     hour(5));
}

static void witnesses_that_differ_need_more_beside_them(void **state)
{
    struct clock_witness witnesses[] = {counted(9, 0), counted(9, 0), counted(9, 0), counted(50, 0),
                                        counted(9, 0), counted(9, 0), counted(9, 0)};
    (void)state;
    for (size_t count = 0; count <= COUNT_OF(witnesses); count++)
        assert_int_equal(clock_witnesses_suffice(witnesses, count), count == 3 || count == 7);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_uptime_needs_a_second_witness_and_a_majority),
        cmocka_unit_test(a_switch_proves_its_instant_and_no_more),
        cmocka_unit_test(a_switch_is_contradicted_by_an_uptime_or_by_an_earlier_countdown_that_runs),
        cmocka_unit_test(witnesses_that_differ_need_more_beside_them),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
