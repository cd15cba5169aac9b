/* A tag that counts down to several pictures, what it keeps of that through a restart, and its uptime. */
#include "server/base/alloc.h"
#include "tests/unit/radio/test_store.h"

#define SIM_DAY (24 * SIM_HOUR)

/* The pictures of generations 2 and on are staged. */
struct timeline {
    uint8_t count;
    uint64_t delays[AIR_MAX_STAGED];
    bool ends_offer[AIR_MAX_STAGED];
};

static struct air_status poll(struct fake_gateway *gateway)
{
    return test_store_poll_status(gateway, gateway->contacts);
}

/* Returns the true time from which the delays count. */
static uint64_t arm(struct fake_gateway *gateway, const struct timeline *timeline)
{
    const struct fake_gateway_link *link = gateway->contacts[0].link;
    struct air_command command = {.kind = AIR_ARM_SEVERAL,
                                  .generation = 1u + timeline->count,
                                  .slot = link->slot,
                                  .count = timeline->count};
    for (unsigned i = 0; i < timeline->count; i++) {
        unsigned from_last = timeline->count - 1 - i;
        command.delays_ms[from_last] = (uint32_t)(timeline->delays[i] / SIM_MILLISECOND);
        command.offer_ends |= (uint8_t)(timeline->ends_offer[i] << from_last);
    }
    uint64_t start = link->slot_at;
    fake_gateway_send(gateway, gateway->contacts, &command, 1);
    assert_int_equal(poll(gateway).result, AIR_OK);
    return start;
}

static struct fake_gateway *store_with_staged(uint64_t seed, bool rc_clock, uint32_t count)
{
    struct fake_gateway *gateway = test_store_of_one(seed, (struct sim_node_spec){.rc_clock = rc_clock});
    test_store_send_picture(gateway, gateway->contacts, 1, 0);
    for (uint32_t i = 0; i < count; i++) {
        test_store_send_picture(gateway, gateway->contacts, 2 + i, AIR_STAGE | AIR_APPEND);
        struct air_status status = poll(gateway);
        assert_int_equal(air_staged_generation(&status, i), 2 + i);
    }
    return gateway;
}

/* The fake gateway has nothing to do meanwhile, so only the store runs. */
static void run_alone_until(struct fake_gateway *gateway, uint64_t time)
{
    sim_nodes_switch(&gateway->store->access_points, false);
    sim_store_run(gateway->store, time - gateway->store->clock.now);
}

static void assert_switches_between(struct fake_gateway *gateway, uint32_t generation, uint64_t from,
                                    uint64_t to)
{
    run_alone_until(gateway, from);
    assert_true(test_store_glass_shows(gateway->contacts, generation - 1));
    run_alone_until(gateway, to + 10 * SIM_SECOND);
    assert_true(test_store_glass_shows(gateway->contacts, generation));
}

static void three_switches_over_seven_weeks_need_no_beacons(void **state)
{
    (void)state;
    const struct timeline timeline = {3, {SIM_HOUR, 20 * SIM_DAY, 49 * SIM_DAY}, {true, false, true}};
    for (int rc = 0; rc < 2; rc++) {
        struct fake_gateway *gateway = store_with_staged(1, rc, 3);
        uint64_t start = arm(gateway, &timeline);
        uint64_t erases = flash_model_counts(gateway->contacts[0].tag->device.flash).erases;
        for (uint32_t i = 0; i < 3; i++) {
            /* The tolerance that docs/air-protocol.md states. */
            uint64_t at = start + timeline.delays[i], drift = timeline.delays[i] / (rc ? 10000 : 50000);
            assert_switches_between(gateway, 2 + i, at - drift, at + drift);
        }
        assert_in_range(flash_model_counts(gateway->contacts[0].tag->device.flash).erases - erases, 1, 8);
        test_store_close(gateway);
    }
}

static void an_arm_drops_the_pictures_after_the_one_that_it_names(void **state)
{
    (void)state;
    struct fake_gateway *gateway = store_with_staged(2, false, 3);
    arm(gateway, &(struct timeline){3, {SIM_MINUTE, 2 * SIM_MINUTE, 3 * SIM_MINUTE}, {0}});
    uint64_t start = arm(gateway, &(struct timeline){1, {2 * SIM_MINUTE}, {0}});
    assert_int_equal(air_staged_generation(&gateway->contacts[0].status, 1), 0);
    assert_switches_between(gateway, 2, start + 119 * SIM_SECOND, start + 10 * SIM_MINUTE);
    test_store_close(gateway);
}

static void an_arm_that_lacks_a_delay_arms_nothing(void **state)
{
    (void)state;
    struct fake_gateway *gateway = store_with_staged(3, false, 2);
    struct air_command command = {.kind = AIR_ARM, .generation = 3, .slot = gateway->contacts[0].link->slot};
    fake_gateway_send(gateway, gateway->contacts, &command, 1);
    assert_int_equal(poll(gateway).result, AIR_NOT_STAGED);
    assert_int_equal(gateway->contacts[0].status.flags, AIR_DRAWN);
    test_store_close(gateway);
}

static void after_a_restart_an_offer_ends_late_but_never_early_and_none_starts(void **state)
{
    (void)state;
    static const struct {
        uint64_t cut_after;
        uint64_t most_late;
    } cases[] = {
        {SIM_MINUTE, 12 * SIM_MINUTE},
        {5 * SIM_DAY - SIM_MINUTE, 6 * SIM_HOUR + 5 * SIM_MINUTE},
        {10 * SIM_DAY - 5 * SIM_MINUTE, 15 * SIM_MINUTE},
    };
    const struct timeline timeline = {3, {10 * SIM_DAY, 11 * SIM_DAY, 12 * SIM_DAY}, {true, false, true}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct fake_gateway *gateway = store_with_staged(i, i == 1, 3);
        uint64_t start = arm(gateway, &timeline), at = start + timeline.delays[0];
        run_alone_until(gateway, start + cases[i].cut_after);
        sim_node_cut_power(gateway->contacts[0].tag);
        assert_switches_between(gateway, 2, at - 20 * SIM_SECOND, at + cases[i].most_late);
        run_alone_until(gateway, start + 14 * SIM_DAY);
        assert_true(test_store_glass_shows(gateway->contacts, 2));
        test_store_close(gateway);
    }
}

static void a_resumed_countdown_is_reported_until_it_is_armed_again(void **state)
{
    (void)state;
    const struct timeline timeline = {1, {SIM_DAY}, {true}};
    struct fake_gateway *gateway = store_with_staged(4, false, 1);
    arm(gateway, &timeline);
    uint8_t boot_id = gateway->contacts[0].status.boot_id;
    sim_node_cut_power(gateway->contacts[0].tag);
    fake_gateway_run(gateway, SIM_MINUTE);
    assert_int_equal(poll(gateway).flags, AIR_DRAWN | AIR_ARMED | AIR_RESUMED);
    assert_int_not_equal(gateway->contacts[0].status.boot_id, boot_id);
    arm(gateway, &timeline);
    assert_int_equal(poll(gateway).flags, AIR_DRAWN | AIR_ARMED);
    test_store_close(gateway);
}

static void the_uptime_keeps_the_true_rate_without_beacons(void **state)
{
    (void)state;
    for (int rc = 0; rc < 2; rc++) {
        struct fake_gateway *gateway = store_with_staged(5, rc, 0);
        int64_t before = poll(gateway).uptime_s;
        uint64_t start = gateway->store->clock.now;
        run_alone_until(gateway, start + 3 * SIM_DAY);
        sim_nodes_switch(&gateway->store->access_points, true);
        fake_gateway_restart(gateway);
        assert_true(fake_gateway_await_joins(gateway, 10 * SIM_MINUTE) != SIM_NEVER);
        int64_t counted = poll(gateway).uptime_s - before;
        int64_t passed = (int64_t)((gateway->store->clock.now - start) / SIM_SECOND);
        assert_in_range(llabs(counted - passed), 0, 2 + passed / (rc ? 10000 : 25000));
        test_store_close(gateway);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(three_switches_over_seven_weeks_need_no_beacons),
        cmocka_unit_test(an_arm_drops_the_pictures_after_the_one_that_it_names),
        cmocka_unit_test(an_arm_that_lacks_a_delay_arms_nothing),
        cmocka_unit_test(after_a_restart_an_offer_ends_late_but_never_early_and_none_starts),
        cmocka_unit_test(a_resumed_countdown_is_reported_until_it_is_armed_again),
        cmocka_unit_test(the_uptime_keeps_the_true_rate_without_beacons),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
