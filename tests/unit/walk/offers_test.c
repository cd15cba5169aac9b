/* Offers that tags start and end by themselves, while the gateway has no power. Tags 0 and 4 show product 0.
 */
#include "tagfw/hal/flash_map.h"
#include "tagfw/picture/picture_flash.h"
#include "tests/unit/walk/outage.h"
#include "tests/unit/walk/virtual_system.h"

/* More than a tag drifts in these tests, and than its refresh takes. */
#define MARGIN_MS (5 * MINUTE_MS)

static int64_t start;

static void open_shop_with(struct shop_hardware hardware)
{
    shop_open_with(1, false, hardware);
    shop_await_calm(10 * MINUTE_MS);
    start = virtual_system_time() / SECOND_MS * SECOND_MS;
}

static void open_shop(void)
{
    open_shop_with((struct shop_hardware){0});
}

static void close_shop(void)
{
    if (!shop.delivery)
        outage_end(false);
    shop_await_calm(10 * MINUTE_MS);
    shop_close();
}

static int64_t day(int days)
{
    return start + days * DAY_MS;
}

/* Cuts the power, and follows the tag's glass through each of these instants. */
static void assert_switches_alone(int tag, const int64_t *times, unsigned count)
{
    struct pixels labels[AIR_MAX_STAGED + 1] = {outage_label_at(tag, virtual_system_time())};
    outage_await_switches(tag, count);
    for (unsigned i = 0; i < count; i++) {
        assert_int_equal(shop_view(tag).switch_times[i], times[i]);
        labels[i + 1] = outage_label_at(tag, times[i]);
    }
    outage_begin();
    for (unsigned i = 0; i < count; i++) {
        outage_wait_until(times[i] - MARGIN_MS);
        assert_true(outage_glass_shows(tag, labels[i]));
        outage_wait_until(times[i] + MARGIN_MS);
        assert_true(outage_glass_shows(tag, labels[i + 1]) && !outage_glass_shows(tag, labels[i]));
    }
}

static void a_tag_ends_a_running_offer_and_starts_and_ends_the_next(void **state)
{
    (void)state;
    open_shop();
    shop_set_price(0, "sale_price", "1.49", 0, day(1));
    shop_set_price(0, "sale_price", "0.99", day(2), day(4));
    assert_switches_alone(0, (int64_t[]){day(1), day(2), day(4)}, 3);
    uint32_t refreshes = outage_refreshes(0);
    outage_end(false);
    outage_await_switches(0, 0);
    assert_int_equal(outage_refreshes(0), refreshes);
    close_shop();
}

static void an_end_is_held_seven_weeks_ahead_and_a_start_one_week(void **state)
{
    (void)state;
    open_shop();
    shop_set_price(1, "sale_price", "1.49", 0, day(49) + 5 * MINUTE_MS);
    shop_set_price(2, "sale_price", "1.49", day(7) + 5 * MINUTE_MS, day(30));
    shop_wait(2 * MINUTE_MS);
    assert_int_equal(shop_view(1).switch_times[0], 0);
    assert_int_equal(shop_view(1).cannot_end_time, day(49) + 5 * MINUTE_MS);
    assert_int_equal(shop_view(2).switch_times[0], 0);
    assert_int_equal(shop_view(2).cannot_end_time, 0);

    outage_await_switches(2, 2);
    outage_await_switches(1, 1);
    assert_int_equal(shop_view(1).cannot_end_time, 0);
    assert_switches_alone(1, (int64_t[]){day(49) + 5 * MINUTE_MS}, 1);
    close_shop();
}

static void a_place_that_is_left_starts_no_offer_without_its_end(void **state)
{
    (void)state;
    open_shop();
    shop_set_price(0, "sale_price", "1.49", day(1), day(2));
    shop_set_price(0, "sale_price", "0.99", day(3), day(4));
    struct pixels regular = outage_label_at(0, day(2));
    assert_switches_alone(0, (int64_t[]){day(1), day(2)}, 2);
    outage_wait_until(day(3) + HOUR_MS);
    assert_true(outage_glass_shows(0, regular));
    close_shop();
}

static void withdrawing_the_next_offer_keeps_the_end_of_the_running_one(void **state)
{
    (void)state;
    open_shop();
    shop_set_price(0, "sale_price", "1.49", 0, day(1));
    struct shop_price next = shop_set_price(0, "sale_price", "0.99", day(2), day(4));
    outage_await_switches(0, 3);
    shop_withdraw_price(&next);
    struct pixels regular = outage_label_at(0, day(1));
    assert_switches_alone(0, (int64_t[]){day(1)}, 1);
    outage_wait_until(day(3));
    assert_true(outage_glass_shows(0, regular));
    close_shop();
}

static struct sim_node *add_tag_with_least_flash(struct sim_store *store, int tag)
{
    const struct sim_node_spec spec = {.panel = panel_by_id("hink-e0154a139"),
                                       .flash_bytes =
                                           FLASH_PICTURES + PICTURE_FLASH_MIN_PAGES * FLASH_PAGE_BYTES};
    return tag == 0 ? sim_store_add_tag(store, &spec) : NULL;
}

/* Its flash holds two bodies. The offer takes one, and the new price after it would need a third. */
static void a_tag_with_no_room_for_the_end_says_so_and_gets_it_later(void **state)
{
    (void)state;
    open_shop_with((struct shop_hardware){.add_tag = add_tag_with_least_flash});
    int64_t starts = start + 3 * MINUTE_MS;
    shop_set_price(0, "sale_price", "0.99", starts, day(1));
    shop_set_price(0, "price", "12345.67", day(1), 0);
    outage_await_switches(4, 2);
    outage_await_switches(0, 1);
    assert_int_equal(shop_view(4).cannot_end_time, 0);
    assert_int_equal(shop_view(0).cannot_end_time, day(1));

    outage_wait_until(starts + MINUTE_MS);
    assert_int_equal(shop_view(0).cannot_end_time, 0);
    assert_switches_alone(0, (int64_t[]){day(1)}, 1);
    close_shop();
}

static void a_tag_that_restarts_is_armed_again_and_else_ends_its_offer_late(void **state)
{
    (void)state;
    open_shop();
    shop_set_price(0, "sale_price", "1.49", 0, day(2));
    struct pixels regular[] = {[0] = outage_label_at(0, day(2)), [4] = outage_label_at(4, day(2))};
    outage_await_switches(0, 1);
    outage_await_switches(4, 1);
    shop_wait(20 * MINUTE_MS); /* By this much the saved counts are too high. */
    sim_node_cut_power(shop_tag(0));
    shop_wait(MINUTE_MS);

    outage_begin();
    outage_wait_until(day(1));
    sim_node_switch(shop_tag(4), false);
    shop_wait(HOUR_MS);
    sim_node_switch(shop_tag(4), true);
    outage_wait_until(day(2) + MINUTE_MS);
    assert_true(outage_glass_shows(0, regular[0]));
    assert_false(outage_glass_shows(4, regular[4]));
    outage_wait_until(day(2) + 7 * HOUR_MS + MARGIN_MS);
    assert_true(outage_glass_shows(4, regular[4]));
    close_shop();
}

/* It shows product 1. The walk's checker fails if it is `shown` with the offer up early. */
static void a_wired_tag_with_a_fast_clock_waits_for_its_time(void **state)
{
    (void)state;
    open_shop();
    struct sim_node *wired = shop_tag(SHOP_RADIO_TAGS);
    sim_node_set_clock_step(wired, 19000 - wired->nominal_drift_ppm);
    int64_t begins = start + 20 * MINUTE_MS;
    shop_set_price(1, "sale_price", "0.99", begins, day(1));
    struct pixels offer = outage_label_at(SHOP_RADIO_TAGS, begins);
    shop_wait(begins - virtual_system_time());
    assert_false(outage_glass_shows(SHOP_RADIO_TAGS, offer));
    shop_wait(10 * SECOND_MS);
    assert_true(outage_glass_shows(SHOP_RADIO_TAGS, offer));
    close_shop();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_tag_ends_a_running_offer_and_starts_and_ends_the_next),
        cmocka_unit_test(an_end_is_held_seven_weeks_ahead_and_a_start_one_week),
        cmocka_unit_test(a_place_that_is_left_starts_no_offer_without_its_end),
        cmocka_unit_test(withdrawing_the_next_offer_keeps_the_end_of_the_running_one),
        cmocka_unit_test(a_tag_with_no_room_for_the_end_says_so_and_gets_it_later),
        cmocka_unit_test(a_tag_that_restarts_is_armed_again_and_else_ends_its_offer_late),
        cmocka_unit_test(a_wired_tag_with_a_fast_clock_waits_for_its_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
