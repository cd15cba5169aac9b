/* A gateway whose system clock stands still in a power cut, and tags that prove the time to it. Tags 0 and 4
 * show product 0, tag 1 and the wired tag product 1, and tags 2 and 3 the products of their numbers. */
#include "server/base/clock.h"
#include "server/storage/label_history.h"
#include "server/storage/products.h"
#include "tests/unit/walk/outage.h"
#include "tests/unit/walk/virtual_system.h"

/* Long enough for every tag to come back and be brought up to date. */
#define RETURN_MS (6 * MINUTE_MS)

/* What the gateway may allow for drift after a day. */
#define ALLOWANCE_MS MINUTE_MS

static int64_t start;

static int open_shop(void **state)
{
    (void)state;
    shop_open(1, false);
    shop_await_calm(10 * MINUTE_MS);
    start = virtual_system_time() / SECOND_MS * SECOND_MS;
    return 0;
}

static int close_shop(void **state)
{
    (void)state;
    shop_close();
    return 0;
}

static int64_t hour(int hours)
{
    return start + hours * HOUR_MS;
}

static void set_system_clock(int64_t error_ms)
{
    virtual_system.clock_error_ms = error_ms;
    if (shop.delivery)
        shop_wait(2 * SECOND_MS);
}

static void check_nothing(void)
{
}

/* It would object to a tag that switches more than a minute early, which some tests bring about. */
static void stop_checker(void)
{
    virtual_system.after_turn = check_nothing;
}

static void assert_goes_by_the_tags(void)
{
    struct clock_proof proof = delivery_clock_proof(shop.delivery);
    assert_in_range(virtual_system_time() - clock_now(), 0, ALLOWANCE_MS);
    assert_in_range(-virtual_system.clock_error_ms - proof.behind_ms, 0, ALLOWANCE_MS);
    assert_in_range(proof.since, start, clock_now());
    assert_non_null(sim_nodes_find(&shop.store->tags, proof.tag_id));
}

static void assert_goes_by_the_system(void)
{
    assert_int_equal(delivery_clock_proof(shop.delivery).since, 0);
    assert_int_equal(clock_now(), virtual_system_time() + virtual_system.clock_error_ms);
}

static bool read_catalog_clock(struct db *db, void *reached, struct error *error)
{
    (void)error;
    *(int64_t *)reached = storage_catalog_clock(db);
    return true;
}

/* The label that tag 0 put up in the outage must not be dated by the clock that stood still. */
static bool check_record(struct db *db, void *context, struct error *error)
{
    (void)context, (void)error;
    struct glass_period offer = storage_label_by(db, shop_tag(0)->device.id, hour(11)).period;
    struct glass_period regular =
        storage_label_after(db, shop_tag(0)->device.id, hour(11), clock_now()).period;
    assert_true(regular.since != 0 && regular.generation > offer.generation);
    return true;
}

/* Product 0's offer ends five hours into an outage of twelve. Gives its regular label. */
static struct pixels let_an_offer_end_in_an_outage(void)
{
    shop_set_price(0, "sale_price", "0.99", 0, hour(5));
    struct pixels regular = outage_label_at(0, hour(5));
    outage_await_switches(0, 1);
    outage_await_switches(4, 1);
    outage_begin();
    outage_wait_until(hour(12));
    assert_true(outage_glass_shows(0, regular));
    return regular;
}

static void an_offer_that_tags_ended_stays_ended_until_the_clock_is_set(void **state)
{
    (void)state;
    shop_set_price(1, "sale_price", "0.99", 0, hour(3));
    struct pixels wired_regular = outage_label_at(SHOP_RADIO_TAGS, hour(3));
    outage_await_switches(SHOP_RADIO_TAGS, 1);
    struct pixels regular = let_an_offer_end_in_an_outage();
    uint32_t refreshes = outage_refreshes(0) + outage_refreshes(4);
    outage_end(true);
    shop_wait(RETURN_MS);
    assert_goes_by_the_tags();
    int64_t reached;
    shop_read(read_catalog_clock, &reached);
    assert_true(reached >= hour(5));
    shop_read(check_record, NULL);
    assert_true(outage_glass_shows(SHOP_RADIO_TAGS, wired_regular)); /* It had no power, and so no count. */

    shop_wait(16 * MINUTE_MS); /* After which a clock that has only gone back is believed. */
    assert_goes_by_the_tags();
    set_system_clock(0);
    assert_goes_by_the_system();
    shop_await_calm(RETURN_MS);
    assert_true(outage_glass_shows(0, regular));
    assert_int_equal(outage_refreshes(0) + outage_refreshes(4), refreshes);
}

static void an_offer_that_tags_started_stays_and_no_countdown_is_set_late(void **state)
{
    (void)state;
    shop_set_price(0, "sale_price", "0.99", hour(2), hour(20));
    shop_set_price(2, "sale_price", "0.99", 0, hour(20));
    struct pixels offer = outage_label_at(0, hour(2));
    struct pixels regular[] = {[0] = outage_label_at(0, hour(20)), [2] = outage_label_at(2, hour(20))};
    outage_await_switches(0, 2);
    outage_await_switches(2, 1);
    outage_begin();
    outage_wait_until(hour(12));
    uint32_t refreshes = outage_refreshes(0);
    outage_end(true);
    outage_await_switches(0, 1);
    outage_await_switches(2, 1);
    assert_goes_by_the_tags();
    assert_true(outage_glass_shows(0, offer));
    assert_int_equal(outage_refreshes(0), refreshes);

    outage_begin();
    outage_wait_until(hour(20) - 10 * SECOND_MS);
    assert_false(outage_glass_shows(0, regular[0]) || outage_glass_shows(2, regular[2]));
    outage_wait_until(hour(20) + ALLOWANCE_MS);
    assert_true(outage_glass_shows(0, regular[0]) && outage_glass_shows(2, regular[2]));
    outage_end(true);
    shop_wait(RETURN_MS);
    assert_goes_by_the_tags();
}

static void one_tag_that_has_switched_is_enough_if_none_contradicts_it(void **state)
{
    (void)state;
    struct pixels regular = let_an_offer_end_in_an_outage();
    uint32_t refreshes = outage_refreshes(0);
    for (int tag = 1; tag < SHOP_RADIO_TAGS; tag++)
        sim_node_cut_power(shop_tag(tag));
    shop_tag(4)->device.radio.out_of_range = true;
    outage_end(true);
    shop_wait(RETURN_MS);
    assert_int_equal(delivery_clock_proof(shop.delivery).tag_id, shop_tag(0)->device.id);
    assert_in_range(clock_now(), hour(5), hour(5) + RETURN_MS);
    assert_true(outage_glass_shows(0, regular));
    assert_int_equal(outage_refreshes(0), refreshes);
}

static void the_proof_outlasts_a_restart_at_which_no_tag_can_repeat_it(void **state)
{
    (void)state;
    struct pixels regular = let_an_offer_end_in_an_outage();
    outage_end(true);
    shop_wait(RETURN_MS);
    struct clock_proof proof = delivery_clock_proof(shop.delivery);
    int64_t reached = clock_now();
    outage_begin();
    for (int tag = 0; tag < SHOP_RADIO_TAGS; tag++)
        sim_node_cut_power(shop_tag(tag));
    outage_end(true);
    assert_int_equal(delivery_clock_proof(shop.delivery).since, proof.since);
    assert_in_range(reached - clock_now(), 0, MINUTE_MS);
    shop_wait(RETURN_MS);
    assert_true(outage_glass_shows(0, regular));

    /* A clock that is set while the gateway is down has nothing added to it. */
    outage_begin();
    set_system_clock(0);
    outage_end(false);
    shop_wait(RETURN_MS);
    assert_goes_by_the_system();
}

static void an_unset_clock_is_raised_too_until_a_time_server_answers(void **state)
{
    (void)state;
    let_an_offer_end_in_an_outage();
    set_system_clock(DAY_MS - virtual_system_time());
    outage_end(false);
    shop_wait(RETURN_MS);
    assert_goes_by_the_tags();
    virtual_system.has_time_server = true;
    set_system_clock(0);
    assert_goes_by_the_system();
}

static void a_tag_with_a_fast_clock_is_outvoted_and_corrected(void **state)
{
    (void)state;
    shop_set_price(2, "sale_price", "0.99", 0, hour(13));
    struct pixels offer = outage_label_at(2, hour(1));
    outage_await_switches(2, 1);
    outage_begin();
    shop_wait(MINUTE_MS);
    stop_checker();
    sim_node_set_clock_step(shop_tag(2), 200000);
    outage_wait_until(hour(12));
    sim_node_set_clock_step(shop_tag(2), 0);
    assert_false(outage_glass_shows(2, offer));
    outage_end(false);
    shop_wait(RETURN_MS);
    assert_goes_by_the_system();
    assert_true(outage_glass_shows(2, offer));
}

static void a_switch_that_is_early_by_its_drift_proves_nothing_and_stays(void **state)
{
    (void)state;
    int64_t ends = hour(30 * 24);
    shop_link(3, 0);
    shop_set_price(0, "sale_price", "0.99", 0, ends);
    struct pixels regular = outage_label_at(3, ends);
    outage_await_switches(3, 1);
    outage_begin();
    shop_wait(MINUTE_MS);
    stop_checker();
    sim_node_set_clock_step(shop_tag(3), 300); /* 13 minutes in all, on an RC oscillator. */
    outage_wait_until(ends - 8 * MINUTE_MS);
    assert_true(outage_glass_shows(3, regular));
    uint32_t refreshes = outage_refreshes(3);
    outage_end(false);
    shop_wait(RETURN_MS);
    assert_goes_by_the_system();
    assert_int_equal(shop_view(3).state.kind, STATE_PENDING);
    outage_await_switches(3, 0);
    assert_int_equal(outage_refreshes(3), refreshes);
}

enum correction {
    WHILE_RUNNING,
    WHILE_DOWN,
    BY_A_TIME_SERVER,
};

/* Every tag then ends the offer early, and agrees on a time that has not come. */
static void arm_by_a_clock_that_is_ahead(int ahead_hours, int outage_hours, enum correction correction)
{
    shop_set_price(0, "sale_price", "0.99", 0, hour(ahead_hours + outage_hours - 1));
    struct pixels offer = outage_label_at(0, hour(1));
    stop_checker();
    set_system_clock(ahead_hours * HOUR_MS);
    shop_wait(5 * MINUTE_MS);
    outage_await_switches(0, 1);
    sim_nodes_switch(&shop.store->access_points, false);
    if (correction == WHILE_RUNNING)
        set_system_clock(0);
    outage_begin();
    set_system_clock(0);
    virtual_system.has_time_server = correction == BY_A_TIME_SERVER;
    outage_wait_until(hour(outage_hours));
    assert_false(outage_glass_shows(0, offer));
    outage_end(false);
    shop_wait(RETURN_MS);
    assert_goes_by_the_system();
    assert_true(outage_glass_shows(0, offer));
}

static void countdowns_by_a_clock_that_was_then_set_back_prove_nothing(void **state)
{
    (void)state;
    arm_by_a_clock_that_is_ahead(5, 12, WHILE_RUNNING);
}

static void nor_if_it_was_set_back_while_the_gateway_was_down(void **state)
{
    (void)state;
    arm_by_a_clock_that_is_ahead(48, 12, WHILE_DOWN);
}

static void nor_against_a_time_server(void **state)
{
    (void)state;
    arm_by_a_clock_that_is_ahead(5, 12, BY_A_TIME_SERVER);
}

#define IN_SHOP(test) cmocka_unit_test_setup_teardown(test, open_shop, close_shop)

int main(void)
{
    const struct CMUnitTest tests[] = {
        IN_SHOP(an_offer_that_tags_ended_stays_ended_until_the_clock_is_set),
        IN_SHOP(an_offer_that_tags_started_stays_and_no_countdown_is_set_late),
        IN_SHOP(one_tag_that_has_switched_is_enough_if_none_contradicts_it),
        IN_SHOP(the_proof_outlasts_a_restart_at_which_no_tag_can_repeat_it),
        IN_SHOP(an_unset_clock_is_raised_too_until_a_time_server_answers),
        IN_SHOP(a_tag_with_a_fast_clock_is_outvoted_and_corrected),
        IN_SHOP(a_switch_that_is_early_by_its_drift_proves_nothing_and_stays),
        IN_SHOP(countdowns_by_a_clock_that_was_then_set_back_prove_nothing),
        IN_SHOP(nor_if_it_was_set_back_while_the_gateway_was_down),
        IN_SHOP(nor_against_a_time_server),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
