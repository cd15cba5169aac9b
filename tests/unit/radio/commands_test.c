/* What a tag does when it is told, and what it then reports. */
#include "tests/unit/radio/test_store.h"

static void assert_shown(struct fake_gateway *gateway, struct fake_gateway_contact *contact,
                         uint32_t generation)
{
    struct air_status status = test_store_poll_status(gateway, contact);
    assert_int_equal(status.generation, generation);
    assert_int_equal(status.flags & (AIR_DRAWN | AIR_REFRESH_DUE), AIR_DRAWN);
    assert_true(test_store_glass_shows(contact, generation));
}

static void command(struct fake_gateway *gateway, struct air_command command)
{
    fake_gateway_send(gateway, gateway->contacts, &command, 1);
}

/* Arms a staged picture to be shown after `delay`. Returns the true time at which that is due. */
static uint64_t arm(struct fake_gateway *gateway, uint32_t generation, uint64_t delay)
{
    const struct fake_gateway_link *link = gateway->contacts[0].link;
    command(gateway, (struct air_command){.kind = AIR_ARM,
                                          .generation = generation,
                                          .slot = link->slot,
                                          .delays_ms = {(uint32_t)(delay / SIM_MILLISECOND)}});
    return link->slot_at + delay;
}

static void pictures_arrive_by_radio_and_by_wire(void **state)
{
    (void)state;
    for (int wired = 0; wired < 2; wired++) {
        struct fake_gateway *gateway = test_store_of_one(1, (struct sim_node_spec){.wired = wired});
        for (uint32_t generation = 1; generation <= 3; generation++) {
            test_store_send_picture(gateway, gateway->contacts, generation, 0);
            assert_shown(gateway, gateway->contacts, generation);
        }
        assert_int_equal(test_store_panel(gateway->contacts).refreshes, 3);
        fake_gateway_restart(gateway);
        assert_in_range(fake_gateway_await_joins(gateway, SIM_MINUTE), 0, 6 * SIM_SECOND);
        assert_shown(gateway, gateway->contacts, 3);
        test_store_close(gateway);
    }
}

/* Fault injection may deliver an old status late. Like the gateway, trust only a status that names the
 * last command sent. */
static struct air_status settled_status(struct fake_gateway *gateway, struct fake_gateway_contact *contact)
{
    for (int tries = 0; test_store_poll_status(gateway, contact).handled != contact->session.sent; tries++) {
        assert_in_range(tries, 0, 20);
        command(gateway, (struct air_command){.kind = AIR_PING});
    }
    return contact->status;
}

static void drawn_is_never_reported_of_another_picture(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < (test_is_full() ? 200 : 6); seed++) {
        struct fake_gateway *gateway = test_store_of_one(seed, (struct sim_node_spec){.rc_clock = seed % 2});
        struct fake_gateway_contact *contact = gateway->contacts;
        sim_medium_set_interference(gateway->store->medium, (struct sim_interference){0.2, 0.05, 200});
        for (int fault = 0; fault < SIM_AIR_FAULT_COUNT; fault++)
            gateway->store->fault_injection.probabilities[fault] = 0.02;
        uint32_t shown = 0;
        for (uint32_t generation = 1; generation <= 12; generation++) {
            test_store_send_picture(gateway, contact, generation, 0);
            struct air_status status = settled_status(gateway, contact);
            assert_true(status.generation == 0 || status.flags & AIR_DRAWN);
            assert_true(status.generation == 0 || test_store_glass_shows(contact, status.generation));
            shown += status.generation == generation;
        }
        assert_int_not_equal(shown, 0);
        assert_int_equal(test_store_panel(contact).refreshes, shown);
        test_store_close(gateway);
    }
}

static void a_refresh_cut_short_is_redrawn_without_a_command(void **state)
{
    (void)state;
    struct fake_gateway *gateway = test_store_of_one(3, (struct sim_node_spec){0});
    test_store_send_picture(gateway, gateway->contacts, 1, 0);
    while (!test_store_panel(gateway->contacts).refreshing)
        fake_gateway_run(gateway, 500 * SIM_MILLISECOND);
    gateway->links[0].cut = true;
    sim_node_cut_power(gateway->contacts[0].tag);
    assert_false(test_store_glass_shows(gateway->contacts, 1));
    fake_gateway_run(gateway, 10 * SIM_SECOND);
    assert_true(test_store_glass_shows(gateway->contacts, 1));
    test_store_close(gateway);
}

static void heat(struct sim_node *tag, bool on)
{
    sim_node_set_celsius(tag, on ? 55 : 20);
}

static void chill(struct sim_node *tag, bool on)
{
    sim_node_set_celsius(tag, on ? -1 : 0);
}

static void drain(struct sim_node *tag, bool on) /* Under the panel's 2.5 V, but enough for the chip. */
{
    sim_node_set_battery(tag, on ? 2300 : 3000);
}

static void a_troubled_refresh_waits_and_then_reports_itself(void **state)
{
    (void)state;
    static const struct {
        void (*cause)(struct sim_node *tag, bool on);
        enum air_refresh_error refresh_error;
    } cases[] = {{heat, AIR_TOO_HOT},
                 {chill, AIR_TOO_COLD},
                 {drain, AIR_LOW_VOLTAGE},
                 {sim_node_set_busy_stuck, AIR_STUCK_BUSY}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct fake_gateway *gateway = test_store_of_one(i, (struct sim_node_spec){0});
        struct fake_gateway_contact *contact = gateway->contacts;
        cases[i].cause(contact->tag, true);
        test_store_send_picture(gateway, contact, 1, 0);
        struct air_status status = test_store_poll_status(gateway, contact);
        assert_int_equal(status.refresh_error, cases[i].refresh_error);
        assert_int_equal(status.flags, AIR_REFRESH_DUE);
        assert_int_equal(test_store_panel(contact).refreshes, 0);

        cases[i].cause(contact->tag, false);
        fake_gateway_run(gateway, 30 * SIM_SECOND);
        assert_int_equal(contact->status.flags, AIR_DRAWN);
        assert_int_equal(contact->status.refresh_error, AIR_NO_REFRESH_ERROR);
        assert_true(test_store_glass_shows(contact, 1));
        test_store_close(gateway);
    }
}

static void glass_without_a_sensing_loop_can_be_provisioned_as_such(void **state)
{
    (void)state;
    for (int has_loop = 0; has_loop < 2; has_loop++) {
        const struct panel *panel = panel_by_id("hink-e075a41");
        const struct identity identity = {
            1, {2}, panel->code, has_loop ? 0 : PANEL_NO_BREAK_LOOP, AIR_DEFAULT_CHANNELS};
        struct fake_gateway *gateway =
            test_store_of_one(1, (struct sim_node_spec){panel, .identity = &identity});
        sim_panel_conditions(gateway->contacts[0].tag->device.panel)->glass_broken = true;
        test_store_send_picture(gateway, gateway->contacts, 1, 0);
        assert_int_equal(test_store_poll_status(gateway, gateway->contacts).refresh_error,
                         has_loop ? AIR_GLASS_BROKEN : AIR_NO_REFRESH_ERROR);
        assert_int_equal(test_store_glass_shows(gateway->contacts, 1), !has_loop);
        test_store_close(gateway);
    }
}

static void assert_switches_at(struct fake_gateway *gateway, uint64_t at, uint32_t generation,
                               uint64_t tolerance)
{
    fake_gateway_run(gateway, at + 10 * SIM_SECOND - gateway->store->clock.now);
    /* The refresh starts only once the picture has been loaded into the panel, hence the 300 ms. */
    assert_in_range(test_store_panel(gateway->contacts).refresh_started, at - tolerance,
                    at + tolerance + 300 * SIM_MILLISECOND);
    assert_true(test_store_glass_shows(gateway->contacts, generation));
}

static void a_staged_picture_switches_on_time_without_gateway_or_beacons(void **state)
{
    (void)state;
    for (int rc = 0; rc < 2; rc++) {
        struct fake_gateway *gateway = test_store_of_one(4, (struct sim_node_spec){.rc_clock = rc});
        test_store_send_picture(gateway, gateway->contacts, 1, AIR_STAGE);
        uint64_t at = arm(gateway, 1, SIM_HOUR);
        struct air_status status = test_store_poll_status(gateway, gateway->contacts);
        assert_int_equal(status.flags & ~AIR_RC_CLOCK, AIR_ARMED);
        assert_int_equal(status.staged_generation, 1);
        gateway->links[0].cut = true;
        sim_node_set_clock_step(gateway->contacts[0].tag, 500); /* Uncorrected, that is 1.8 s in an hour. */
        assert_switches_at(gateway, at, 1, 100 * SIM_MILLISECOND);

        gateway->links[0].cut = false;
        fake_gateway_restart(gateway);
        assert_true(fake_gateway_await_joins(gateway, SIM_MINUTE) != SIM_NEVER);
        test_store_send_picture(gateway, gateway->contacts, 2, AIR_STAGE);
        at = arm(gateway, 2, SIM_HOUR);
        test_store_poll_status(gateway, gateway->contacts);
        sim_nodes_switch(&gateway->store->access_points, false);
        assert_switches_at(gateway, at, 2, (rc ? 500 : 150) * SIM_MILLISECOND);
        test_store_close(gateway);
    }
}

static void a_switch_can_be_moved_withdrawn_or_overtaken_and_a_restart_forgets_it(void **state)
{
    (void)state;
    struct fake_gateway *gateway = test_store_of_one(5, (struct sim_node_spec){0});
    struct fake_gateway_contact *contact = gateway->contacts;
    test_store_send_picture(gateway, contact, 1, AIR_STAGE);
    arm(gateway, 9, SIM_SECOND);
    assert_int_equal(test_store_poll_status(gateway, contact).result, AIR_NOT_STAGED);
    command(gateway, (struct air_command){
                         .kind = AIR_ARM, .generation = 1, .slot = (uint16_t)(contact->link->slot - 3000)});
    assert_int_equal(test_store_poll_status(gateway, contact).result, AIR_STALE_SLOT);
    arm(gateway, 1, 20 * SIM_SECOND);
    assert_switches_at(gateway, arm(gateway, 1, 40 * SIM_SECOND), 1, 50 * SIM_MILLISECOND);

    test_store_send_picture(gateway, contact, 2, AIR_STAGE);
    arm(gateway, 2, 20 * SIM_SECOND);
    command(gateway, (struct air_command){.kind = AIR_WITHDRAW});
    fake_gateway_run(gateway, SIM_MINUTE);
    assert_shown(gateway, contact, 1);

    test_store_send_picture(gateway, contact, 3, AIR_STAGE);
    arm(gateway, 3, 20 * SIM_SECOND);
    test_store_send_picture(gateway, contact, 4, 0);
    fake_gateway_run(gateway, SIM_MINUTE);
    assert_shown(gateway, contact, 4);

    test_store_send_picture(gateway, contact, 5, AIR_STAGE);
    arm(gateway, 5, 20 * SIM_SECOND);
    test_store_poll_status(gateway, contact);
    sim_node_cut_power(contact->tag);
    fake_gateway_run(gateway, SIM_MINUTE);
    assert_shown(gateway, contact, 4);
    assert_int_equal(contact->status.staged_generation, 5);
    assert_false(contact->status.flags & AIR_ARMED);
    test_store_close(gateway);
}

static void locate_blinks_and_a_button_is_reported(void **state)
{
    (void)state;
    struct fake_gateway *gateway = test_store_of_one(6, (struct sim_node_spec){0});
    struct sim_node *tag = gateway->contacts[0].tag;
    command(gateway, (struct air_command){.kind = AIR_LOCATE, .seconds = 5});
    fake_gateway_run(gateway, 20 * SIM_SECOND);
    assert_false(tag->device.led);
    assert_in_range(tag->device.energy.microseconds[SIM_LOAD_LED], 2400 * SIM_MILLISECOND,
                    2800 * SIM_MILLISECOND);

    sim_node_press_button(tag);
    fake_gateway_run(gateway, 200 * SIM_MILLISECOND);
    assert_true(gateway->contacts[0].status.flags & AIR_BUTTON);
    test_store_close(gateway);
}

static void an_urgent_command_overtakes_bulk(void **state)
{
    (void)state;
    struct fake_gateway *gateway = test_store_new(7, 1, 70, (struct sim_node_spec){0});
    assert_true(fake_gateway_await_joins(gateway, SIM_MINUTE) != SIM_NEVER);
    fake_gateway_run(gateway, 5 * SIM_SECOND);
    for (uint32_t i = 1; i < 70; i++)
        test_store_send_picture(gateway, &gateway->contacts[i], i, 0);
    fake_gateway_run(gateway, 1300 * SIM_MILLISECOND);
    fake_gateway_send(gateway, gateway->contacts, &(struct air_command){.kind = AIR_PING}, 0);
    /* At most one cycle of 2 s, and the exchange itself. */
    assert_in_range(fake_gateway_await_jobs(gateway, gateway->contacts, SIM_MINUTE), 0,
                    2100 * SIM_MILLISECOND);
    for (uint32_t i = 1; i < 70; i++)
        assert_shown(gateway, &gateway->contacts[i], i);
    test_store_close(gateway);
}

static void every_job_ends_and_gives_its_credit_back(void **state)
{
    (void)state;
    struct fake_gateway *gateway = test_store_of_one(8, (struct sim_node_spec){0});
    struct fake_gateway_contact *contact = gateway->contacts;
    contact->tag->device.radio.out_of_range = true;
    for (int round = 1; round <= 2; round++) {
        /* An access point has room for 2048 jobs, so it refuses two. Each lives for at most
         * LINK_JOB_LIFETIME_S. */
        for (int i = 0; i < 2050; i++)
            command(gateway, (struct air_command){.kind = AIR_PING});
        if (round == 2)
            fake_gateway_send_message(
                contact->link,
                &(struct link_message){.kind = LINK_CANCEL, .cancel = {contact->session.address}});
        assert_in_range(fake_gateway_await_jobs(gateway, contact, 2 * SIM_MINUTE), 0, 62 * SIM_SECOND);
        assert_int_equal(contact->results[LINK_REFUSED], 2 * round);
    }
    assert_int_equal(contact->results[LINK_UNANSWERED], 2048);
    assert_int_equal(contact->results[LINK_CANCELLED], 2048);
    test_store_close(gateway);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pictures_arrive_by_radio_and_by_wire),
        cmocka_unit_test(drawn_is_never_reported_of_another_picture),
        cmocka_unit_test(a_refresh_cut_short_is_redrawn_without_a_command),
        cmocka_unit_test(a_troubled_refresh_waits_and_then_reports_itself),
        cmocka_unit_test(a_staged_picture_switches_on_time_without_gateway_or_beacons),
        cmocka_unit_test(a_switch_can_be_moved_withdrawn_or_overtaken_and_a_restart_forgets_it),
        cmocka_unit_test(glass_without_a_sensing_loop_can_be_provisioned_as_such),
        cmocka_unit_test(locate_blinks_and_a_button_is_reported),
        cmocka_unit_test(an_urgent_command_overtakes_bulk),
        cmocka_unit_test(every_job_ends_and_gives_its_credit_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
