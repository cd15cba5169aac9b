/* Finding an access point, staying with it, and what that costs. */
#include "tests/unit/radio/test_store.h"

static double microamps_over(struct fake_gateway *gateway, uint64_t span)
{
    const struct sim_node *tag = gateway->contacts[0].tag;
    double before = sim_node_charge(tag);
    fake_gateway_run(gateway, span);
    return (sim_node_charge(tag) - before) * SIM_SECOND / (double)span;
}

static void an_idle_tag_keeps_one_session(void **state)
{
    (void)state;
    for (int rc = 0; rc < 2; rc++) {
        struct fake_gateway *gateway =
            test_store_of_one(1, (struct sim_node_spec){.rc_clock = rc, .ldo = rc});
        sim_medium_set_interference(gateway->store->medium, (struct sim_interference){.loss = 0.05});
        fake_gateway_run(gateway, SIM_HOUR);
        assert_int_equal(gateway->contacts[0].joins_heard, 1);
        assert_in_range(gateway->contacts[0].statuses, 14, 16); /* One each 240 s. */
        test_store_close(gateway);
    }
}

static void a_session_survives_a_clock_step_of_500_ppm(void **state)
{
    (void)state;
    for (int rc = 0; rc < 2; rc++) {
        struct fake_gateway *gateway = test_store_of_one(2, (struct sim_node_spec){.rc_clock = rc});
        struct fake_gateway_contact *contact = gateway->contacts;
        for (int step = 0; step < 8; step++) {
            sim_node_set_clock_step(contact->tag, (const double[]){500, 0, -500, 0}[step % 4]);
            fake_gateway_run(gateway, 10 * SIM_SECOND);
            fake_gateway_poll(gateway, contact);
            assert_in_range(fake_gateway_await_jobs(gateway, contact, SIM_MINUTE), 0, 2200 * SIM_MILLISECOND);
            fake_gateway_run(gateway, 20 * SIM_SECOND);
        }
        assert_int_equal(contact->joins_heard, 1);
        test_store_close(gateway);
    }
}

static void a_tag_is_back_within_five_minutes_of_its_access_point(void **state)
{
    (void)state;
    struct fake_gateway *gateway =
        test_store_new(3, 1, 20, (struct sim_node_spec){.rc_clock = true, .ldo = true});
    assert_true(fake_gateway_await_joins(gateway, SIM_MINUTE) != SIM_NEVER);
    sim_nodes_switch(&gateway->store->access_points, false);
    gateway->links[0].cut = true;
    assert_true(microamps_over(gateway, SIM_HOUR) <= 15);
    assert_true(microamps_over(gateway, 3 * SIM_HOUR) <= 15);
    sim_medium_set_interference(gateway->store->medium, (struct sim_interference){.loss = 0.05});

    sim_nodes_switch(&gateway->store->access_points, true);
    gateway->links[0].cut = false;
    fake_gateway_restart(gateway);
    assert_in_range(fake_gateway_await_joins(gateway, SIM_HOUR), 0, 5 * SIM_MINUTE);
    test_store_close(gateway);
}

static size_t tags_on(const struct fake_gateway *gateway, size_t link)
{
    size_t count = 0;
    for (size_t i = 0; i < gateway->store->tags.count; i++)
        count += gateway->contacts[i].joined && gateway->contacts[i].link == &gateway->links[link];
    return count;
}

static void tags_share_access_points_and_leave_one_that_is_dead_or_cut_off(void **state)
{
    (void)state;
    struct fake_gateway *gateway = test_store_new(4, 3, 90, (struct sim_node_spec){0});
    assert_true(fake_gateway_await_joins(gateway, SIM_MINUTE) != SIM_NEVER);
    for (size_t link = 0; link < 3; link++)
        assert_in_range(tags_on(gateway, link), 15, 45);
    sim_node_switch(gateway->links[0].peer, false);
    fake_gateway_run(gateway, 20 * SIM_SECOND);
    assert_int_equal(tags_on(gateway, 1) + tags_on(gateway, 2), 90);
    gateway->links[1].cut = true;
    fake_gateway_run(gateway, 45 * SIM_SECOND);
    assert_int_equal(tags_on(gateway, 2), 90);

    sim_node_switch(gateway->links[0].peer, true);
    fake_gateway_run(gateway, 8 * SIM_HOUR);
    assert_in_range(tags_on(gateway, 0), 30, 60);
    test_store_close(gateway);
}

static void idle_current_returns_to_normal_after_a_gateway_outage(void **state)
{
    (void)state;
    struct fake_gateway *gateway = test_store_of_one(9, (struct sim_node_spec){0});
    double before = microamps_over(gateway, SIM_HOUR);
    gateway->links[0].cut = true;
    fake_gateway_run(gateway, SIM_MINUTE);
    gateway->links[0].cut = false;
    /* By then the tag has compared the access points in range, as it does every 4 to 8 hours. */
    fake_gateway_run(gateway, 8 * SIM_HOUR);
    double after = microamps_over(gateway, SIM_HOUR);
    print_message("%.2f uA before, %.2f uA after\n", before, after);
    assert_true(after < before + 0.3);
    test_store_close(gateway);
}

static void many_tags_join_quickly_with_few_collisions(void **state)
{
    (void)state;
    size_t tags = test_is_full() ? 10000 : 1500;
    struct fake_gateway *gateway = test_store_new(5, 1, tags, (struct sim_node_spec){0});
    sim_medium_set_interference(gateway->store->medium, (struct sim_interference){.loss = 0.05});
    /* First after a power cut that the gateway knows nothing of, then after its own restart. */
    for (int warned = 0; warned < 2; warned++) {
        uint64_t collided = sim_medium_totals(gateway->store->medium).collided;
        uint64_t took = fake_gateway_await_joins(gateway, 10 * SIM_MINUTE);
        collided = sim_medium_totals(gateway->store->medium).collided - collided;
        print_message("%zu tags in %.1f s, %.2f collided frames each\n", tags, (double)took / SIM_SECOND,
                      (double)collided / (double)tags);
        assert_in_range(took, 0, 2 * SIM_MINUTE);
        assert_in_range(collided, 0, 3 * tags);
        fake_gateway_restart(gateway);
        gateway->expected_joins = (uint32_t)tags;
    }
    test_store_close(gateway);
}

static void a_tag_that_nobody_welcomes_spares_its_battery(void **state)
{
    (void)state;
    struct fake_gateway *gateway = test_store_new(6, 2, 1, (struct sim_node_spec){0});
    gateway->ignores_joins = true;
    fake_gateway_run(gateway, 20 * SIM_MINUTE);
    assert_true(microamps_over(gateway, SIM_HOUR) <= 6);
    gateway->ignores_joins = false;
    assert_in_range(fake_gateway_await_joins(gateway, SIM_HOUR), 0, 5 * SIM_MINUTE);
    test_store_close(gateway);
}

static void a_tag_that_is_not_polled_joins_again(void **state)
{
    (void)state;
    struct fake_gateway *gateway = test_store_of_one(7, (struct sim_node_spec){0});
    gateway->contacts[0].poll_at = SIM_NEVER;
    /* A tag gives its session up after three status periods without a poll, which is 12 minutes. */
    fake_gateway_run(gateway, 11 * SIM_MINUTE);
    assert_int_equal(gateway->contacts[0].joins_heard, 1);
    fake_gateway_run(gateway, SIM_MINUTE);
    assert_int_equal(gateway->contacts[0].joins_heard, 2);
    test_store_close(gateway);
}

/* Rewrites each beacon to make a tag waste energy: the epoch keeps changing, and the last tag that joined
 * gets as many grants as it accepts. */
static bool forge_beacon(void *context, const struct sim_radio *sender, struct sim_frame *frame)
{
    (void)sender;
    uint32_t *victim = context;
    struct air_beacon beacon;
    if (air_frame_type(frame->bytes, frame->length) == AIR_JOIN)
        *victim = air_frame_address(frame->bytes);
    if (!air_read_beacon(&beacon, frame->bytes, frame->length))
        return true;
    const struct air_grant grants[] = {{*victim, 20}, {*victim, 40}, {*victim, 60}, {*victim, 80}};
    beacon.moment.epoch = beacon.moment.slot / 1024 + 100;
    beacon.data_grants = beacon.grant_count = 4;
    beacon.contention_tick = 100;
    frame->length = (uint8_t)air_write_beacon(frame->bytes, &beacon, grants);
    return true;
}

static void forged_beacons_cost_bounded_energy(void **state)
{
    (void)state;
    struct fake_gateway *gateway = test_store_of_one(8, (struct sim_node_spec){0});
    test_store_send_picture(gateway, gateway->contacts, 1, 0);
    test_store_poll_status(gateway, gateway->contacts);
    uint32_t victim = 0;
    sim_medium_set_tap(gateway->store->medium, forge_beacon, &victim);
    fake_gateway_run(gateway, 10 * SIM_MINUTE);
    assert_int_not_equal(victim, 0);
    assert_true(microamps_over(gateway, SIM_HOUR) <= 10);
    assert_int_equal(test_store_panel(gateway->contacts).refreshes, 1);

    sim_medium_set_tap(gateway->store->medium, NULL, NULL);
    fake_gateway_restart(gateway);
    assert_in_range(fake_gateway_await_joins(gateway, SIM_HOUR), 0, 5 * SIM_MINUTE);
    test_store_close(gateway);
}

/* Every missed beacon is charged to the radio budget, and nothing pays that back while the gateway is away.
 */
static void long_bad_reception_does_not_keep_a_tag_away_afterwards(void **state)
{
    (void)state;
    struct fake_gateway *gateway = test_store_of_one(9, (struct sim_node_spec){.rc_clock = true});
    gateway->links[0].cut = true;
    sim_medium_set_interference(gateway->store->medium, (struct sim_interference){.loss = 0.4});
    sim_store_run(gateway->store, (test_is_full() ? 24 : 4) * SIM_HOUR);

    sim_medium_set_interference(gateway->store->medium, (struct sim_interference){0});
    gateway->links[0].cut = false;
    fake_gateway_restart(gateway);
    assert_in_range(fake_gateway_await_joins(gateway, SIM_HOUR), 0, 5 * SIM_MINUTE);
    test_store_close(gateway);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_idle_tag_keeps_one_session),
        cmocka_unit_test(a_session_survives_a_clock_step_of_500_ppm),
        cmocka_unit_test(a_tag_is_back_within_five_minutes_of_its_access_point),
        cmocka_unit_test(tags_share_access_points_and_leave_one_that_is_dead_or_cut_off),
        cmocka_unit_test(idle_current_returns_to_normal_after_a_gateway_outage),
        cmocka_unit_test(many_tags_join_quickly_with_few_collisions),
        cmocka_unit_test(a_tag_that_nobody_welcomes_spares_its_battery),
        cmocka_unit_test(a_tag_that_is_not_polled_joins_again),
        cmocka_unit_test(forged_beacons_cost_bounded_energy),
        cmocka_unit_test(long_bad_reception_does_not_keep_a_tag_away_afterwards),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
