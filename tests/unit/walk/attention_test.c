/* The work list and its event, in cases that take minutes or need a wrong clock. Tags 0 and 4 show product 0,
 * tag 1 and the wired tag product 1, and tags 2 and 3 the products of their numbers. Each costs 2.00. */
#include "server/base/clock.h"
#include "server/catalog/money.h"
#include "tests/unit/walk/glass.h"
#include "tests/unit/walk/list_checker.h"
#include "tests/unit/walk/outage.h"
#include "tests/unit/walk/virtual_system.h"

#include <stdio.h>
#include <string.h>

#define STATUS_PERIOD_MS (4 * MINUTE_MS)

/* The slowest way back: a tag's longest pause between searches, and then its joins. */
#define RETURN_MS (10 * MINUTE_MS)

/* For the list to be made again, or an event to be stored, with the virtual system's longest delays. */
#define SOON_MS (10 * SECOND_MS)

enum {
    MAX_EVENTS = 32
};

static struct raised {
    struct event_listener listener;
    size_t count;
    struct {
        int64_t at; /* On the steady clock. */
        json_int_t items;
    } events[MAX_EVENTS];
} raised;

static void on_event(void *context, const char *type, const json_t *data)
{
    (void)context;
    if (strcmp(type, "attention.raised") != 0)
        return;
    assert_true(raised.count < MAX_EVENTS);
    raised.events[raised.count].at = clock_steady();
    raised.events[raised.count++].items = json_integer_value(json_object_get(data, "count"));
}

#define AWAIT(condition, limit_ms)                                                                           \
    for (int64_t deadline = clock_steady() + (limit_ms); !(condition); shop_wait(100))                       \
        if (clock_steady() > deadline)                                                                       \
    fail_msg("still not so: %s", #condition)

static bool is_shown(int tag)
{
    return shop_view(tag).state.kind == STATE_SHOWN;
}

static bool has_reason(int tag, enum tag_reason reason)
{
    return shop_view(tag).state.reason == reason;
}

static size_t listed_count(void)
{
    return attention_list(shop.attention)->count;
}

static void await_all_shown(void)
{
    for (int tag = 0; tag < SHOP_TAGS; tag++)
        AWAIT(is_shown(tag), RETURN_MS);
    AWAIT(listed_count() == 0, SOON_MS);
}

static int open_shop(void **state)
{
    (void)state;
    shop_open_with_list(1, false);
    await_all_shown();
    raised = (struct raised){.listener.notify = on_event};
    events_subscribe(&shop.events, &raised.listener);
    return 0;
}

static int close_shop(void **state)
{
    (void)state;
    events_unsubscribe(&shop.events, &raised.listener);
    shop_close();
    return 0;
}

static void set_away(int tag, bool is_away)
{
    shop_tag(tag)->device.radio.out_of_range = is_away;
}

static void set_cold(int tag, bool is_cold)
{
    sim_node_set_celsius(shop_tag(tag), is_cold ? -10 : 20);
}

static void set_price(int product, const char *amount)
{
    shop_set_price(product, "price", amount, 0, 0);
}

static void show_price(int tag, const char *amount)
{
    set_price(tag, amount);
    AWAIT(is_shown(tag), RETURN_MS);
}

static void assert_item(int tag, enum attention_kind kind, int64_t shows, int64_t wanted)
{
    const struct attention_item *item = shop_item(tag);
    assert_non_null(item);
    assert_string_equal(attention_kind_names[item->kind], attention_kind_names[kind]);
    assert_int_equal(item->shows, shows);
    assert_int_equal(item->wanted, wanted);
}

static void restore(void)
{
    shop_stop_gateway(false);
    shop_restore();
}

/* The tag answers throughout, but each price is replaced while its slow glass is still drawing the last. */
static void a_price_is_late_after_two_minutes(void **state)
{
    (void)state;
    char amount[16];
    int64_t began = clock_steady();
    for (int euros = 3; !shop_item(1); euros++) {
        assert_true(clock_steady() < began + 2 * MINUTE_MS + SOON_MS);
        snprintf(amount, sizeof amount, "%d.00", euros);
        set_price(1, amount);
        shop_wait(3 * SECOND_MS);
    }
    assert_true(clock_steady() >= began + 2 * MINUTE_MS);
    assert_int_equal(shop_item(1)->kind, ATTENTION_LATE);
    assert_int_equal(shop_item(1)->group, GROUP_SHOWS_LESS);
    await_all_shown();
}

static void a_tag_that_died_while_the_gateway_was_off_is_listed(void **state)
{
    (void)state;
    shop_stop_gateway(false);
    sim_node_switch(shop_tag(2), false);
    shop_wait(MINUTE_MS);
    shop_start_gateway();
    for (int tag = 0; tag < SHOP_TAGS; tag++)
        AWAIT(tag == 2 || is_shown(tag), RETURN_MS);
    shop_wait(30 * SECOND_MS + SOON_MS);
    assert_true(has_reason(2, REASON_JOINING));
    assert_item(2, ATTENTION_OFFLINE, 200, 200);
    assert_int_equal(listed_count(), 1);

    /* Its reason changes after a status period, and that is no news. */
    shop_wait(SOON_MS);
    size_t events = raised.count;
    assert_true(events > 0);
    AWAIT(has_reason(2, REASON_SILENT), STATUS_PERIOD_MS);
    shop_wait(SOON_MS);
    assert_item(2, ATTENTION_OFFLINE, 200, 200);
    assert_int_equal(raised.count, events);
}

static int64_t await_poll(int tag)
{
    int64_t last_seen = shop_view(tag).report.last_seen;
    AWAIT(shop_view(tag).report.last_seen != last_seen, STATUS_PERIOD_MS + SOON_MS);
    return clock_steady();
}

static void a_tag_that_misses_one_poll_is_not_listed(void **state)
{
    (void)state;
    int64_t polled_at = await_poll(2);
    shop_wait(await_poll(2) - polled_at - 3 * SECOND_MS);
    set_away(2, true);
    AWAIT(has_reason(2, REASON_SILENT), MINUTE_MS);
    shop_wait(SECOND_MS);
    set_away(2, false);
    for (int64_t until = clock_steady() + MINUTE_MS; clock_steady() < until; shop_wait(100))
        assert_null(shop_item(2));
    assert_true(is_shown(2));
}

/* On its way back it is `late` while its slow glass draws, and the next time it is `offline` again. */
static void a_tag_at_the_edge_of_the_range_is_announced_once(void **state)
{
    static const char *const amounts[] = {"3.00", "4.00", "5.00"};
    (void)state;
    for (size_t i = 0; i < COUNT_OF(amounts); i++) {
        set_away(1, true);
        set_price(1, amounts[i]);
        AWAIT(shop_item(1), LIST_BOUND_MS);
        int64_t since = shop_item(1)->since;
        shop_wait(SOON_MS);
        set_away(1, false);
        for (int64_t deadline = clock_steady() + RETURN_MS; !is_shown(1); shop_wait(100)) {
            assert_true(clock_steady() < deadline);
            assert_non_null(shop_item(1));
            assert_int_equal(shop_item(1)->since, since);
        }
        await_all_shown();
    }
    assert_int_equal(raised.count, 1);
}

/* Each is found out at its own poll, and those are more than half a minute apart. */
static void tags_that_fall_silent_one_by_one_are_one_event(void **state)
{
    (void)state;
    for (int tag = 0; tag < SHOP_RADIO_TAGS; tag++) {
        shop_redraw(tag);
        shop_wait(40 * SECOND_MS);
    }
    for (int tag = 0; tag < SHOP_RADIO_TAGS; tag++)
        set_away(tag, true);
    AWAIT(listed_count() > 0, STATUS_PERIOD_MS + MINUTE_MS);
    int64_t first_listed_at = clock_steady();
    AWAIT(listed_count() == SHOP_RADIO_TAGS, STATUS_PERIOD_MS);
    assert_true(clock_steady() > first_listed_at + MINUTE_MS);
    AWAIT(raised.count > 0, first_listed_at + 5 * MINUTE_MS + SOON_MS - clock_steady());
    assert_int_equal(raised.events[0].items, SHOP_RADIO_TAGS);
}

static void a_wrong_price_does_not_wait_for_other_silent_tags(void **state)
{
    (void)state;
    set_away(2, true);
    AWAIT(shop_item(2), STATUS_PERIOD_MS + MINUTE_MS);
    shop_wait(SOON_MS);
    assert_int_equal(raised.count, 0);
    set_price(2, "3.00");
    AWAIT(raised.count == 1, 2 * SOON_MS);
}

static void the_gap_between_events_doubles(void **state)
{
    (void)state;
    /* Each tag is news twice: when it cannot draw a cut, and when it comes to show less. */
    static const int tags[] = {2, 3, 0, 1};
    for (size_t i = 0; i < 2 * COUNT_OF(tags); i++) {
        int tag = tags[i / 2];
        set_cold(tag, true);
        set_price(tag, i % 2 == 0 ? "1.00" : "3.00");
        AWAIT(raised.count == i + 1, 5 * MINUTE_MS);
    }
    for (size_t i = 1; i < raised.count; i++) {
        int64_t least = SECOND_MS << i;
        assert_in_range(raised.events[i].at - raised.events[i - 1].at, least, least + 2 * SOON_MS);
    }
    assert_int_equal(raised.count, 8);
}

/* The cold keeps the tag listed for long enough once the disk has room. */
static void a_full_disk_is_listed_at_once_and_announced_when_it_has_room(void **state)
{
    (void)state;
    set_cold(2, true);
    set_price(2, "3.00");
    virtual_system.writes_fail = true;
    AWAIT(shop_item(2), SOON_MS);
    assert_item(2, ATTENTION_LATE, 200, 300);
    assert_string_equal(shop_item(2)->reason, "not_stored");
    shop_wait(5 * MINUTE_MS);
    assert_int_equal(raised.count, 0);

    /* The events that failed have not made the gap grow. */
    virtual_system.writes_fail = false;
    AWAIT(raised.count == 1, 2 * SOON_MS);
    set_cold(2, false);
    await_all_shown();
    assert_int_equal(raised.count, 1);
}

static void a_price_that_could_not_be_recorded_is_what_a_tag_shows(void **state)
{
    (void)state;
    set_price(1, "3.00");
    AWAIT(has_reason(1, REASON_REFRESHING), MINUTE_MS);
    virtual_system.writes_fail = true;
    AWAIT(has_reason(1, REASON_CONFIRMING), MINUTE_MS);
    set_away(1, true);
    AWAIT(shop_item(1), STATUS_PERIOD_MS + MINUTE_MS);
    assert_item(1, ATTENTION_OFFLINE, 300, 300);
    virtual_system.writes_fail = false;
}

static void the_last_price_is_what_a_tag_shows_after_the_clock_went_back(void **state)
{
    (void)state;
    virtual_system.clock_error_ms = -HOUR_MS;
    show_price(2, "3.00");
    set_cold(2, true);
    set_price(2, "4.00");
    AWAIT(shop_item(2), MINUTE_MS);
    assert_item(2, ATTENTION_HELD, 300, 400);
}

static void a_clock_that_stood_still_is_listed_until_it_is_set(void **state)
{
    (void)state;
    shop_wait(SOON_MS);
    outage_begin();
    outage_wait_until(virtual_system_time() + 5 * HOUR_MS);
    outage_end(true);
    AWAIT(shop_lists(ATTENTION_CLOCK), RETURN_MS);
    virtual_system.clock_error_ms = 0;
    await_all_shown();
}

/* The other tags are away, so the witnesses of the time are not weighed for two minutes. */
static void a_price_is_known_while_the_clock_is_in_doubt(void **state)
{
    (void)state;
    shop_wait(SOON_MS);
    outage_begin();
    outage_wait_until(virtual_system_time() + HOUR_MS);
    for (int tag = 0; tag < SHOP_RADIO_TAGS; tag++)
        set_away(tag, tag != 2);
    outage_end(true);
    show_price(2, "3.00");
    set_cold(2, true);
    set_price(2, "4.00");
    AWAIT(has_reason(2, REASON_TOO_COLD), MINUTE_MS);
    shop_wait(SOON_MS);
    assert_item(2, ATTENTION_HELD, 300, 400);
}

/* The backup knows only its unlinked label. */
static void give_tag_2_a_price_that_the_backup_lacks(void)
{
    shop_link(2, NO_PRODUCT);
    AWAIT(has_reason(2, REASON_NONE), MINUTE_MS);
    shop_back_up();
    shop_link(2, 2);
}

static void an_unlinked_tag_that_is_ahead_stays_listed_out_of_range(void **state)
{
    (void)state;
    give_tag_2_a_price_that_the_backup_lacks();
    set_cold(2, true);
    AWAIT(has_reason(2, REASON_TOO_COLD), MINUTE_MS);
    restore();
    AWAIT(has_reason(2, REASON_TOO_COLD), RETURN_MS);
    shop_wait(SOON_MS);
    set_away(2, true);
    set_cold(2, false);
    AWAIT(glass_of(2).price == 200, RETURN_MS);
    AWAIT(has_reason(2, REASON_SILENT), RETURN_MS);
    shop_wait(SOON_MS);
    assert_item(2, ATTENTION_OLD_PRICE, NO_AMOUNT, NO_AMOUNT);
}

static void an_unlinked_tag_that_is_released_stays_listed_while_it_cannot_draw(void **state)
{
    (void)state;
    give_tag_2_a_price_that_the_backup_lacks();
    AWAIT(is_shown(2), MINUTE_MS);
    restore();
    AWAIT(has_reason(2, REASON_AHEAD), RETURN_MS);
    set_cold(2, true);
    shop_release(2);
    AWAIT(has_reason(2, REASON_TOO_COLD), MINUTE_MS);
    shop_wait(SOON_MS);
    assert_item(2, ATTENTION_OLD_PRICE, NO_AMOUNT, NO_AMOUNT);
}

static void a_deleted_tag_loses_its_price_even_if_it_is_ahead(void **state)
{
    (void)state;
    shop_delete_tag(2, false);
    shop_back_up();
    shop_link(2, 3);
    set_price(3, "4.00");
    AWAIT(is_shown(2), MINUTE_MS);
    restore();
    assert_int_equal(glass_of(2).price, 400);
    AWAIT(glass_of(2).price == NO_AMOUNT, RETURN_MS);
}

static void a_tag_that_was_enrolled_again_loses_its_old_price_when_it_is_deleted(void **state)
{
    (void)state;
    set_away(2, true);
    shop_delete_tag(2, true);
    shop_link(2, 3);
    shop_delete_tag(2, false);
    AWAIT(shop_item(2), LIST_BOUND_MS);
    assert_int_equal(shop_item(2)->kind, ATTENTION_DELETED);
    set_away(2, false);
    AWAIT(glass_of(2).price == NO_AMOUNT, RETURN_MS);
    AWAIT(listed_count() == 0, MINUTE_MS);
}

#define SHOP_TEST(test) cmocka_unit_test_setup_teardown(test, open_shop, close_shop)

int main(void)
{
    const struct CMUnitTest tests[] = {
        SHOP_TEST(a_price_is_late_after_two_minutes),
        SHOP_TEST(a_tag_that_died_while_the_gateway_was_off_is_listed),
        SHOP_TEST(a_tag_that_misses_one_poll_is_not_listed),
        SHOP_TEST(a_tag_at_the_edge_of_the_range_is_announced_once),
        SHOP_TEST(tags_that_fall_silent_one_by_one_are_one_event),
        SHOP_TEST(a_wrong_price_does_not_wait_for_other_silent_tags),
        SHOP_TEST(the_gap_between_events_doubles),
        SHOP_TEST(a_full_disk_is_listed_at_once_and_announced_when_it_has_room),
        SHOP_TEST(a_price_that_could_not_be_recorded_is_what_a_tag_shows),
        SHOP_TEST(the_last_price_is_what_a_tag_shows_after_the_clock_went_back),
        SHOP_TEST(a_clock_that_stood_still_is_listed_until_it_is_set),
        SHOP_TEST(a_price_is_known_while_the_clock_is_in_doubt),
        SHOP_TEST(an_unlinked_tag_that_is_ahead_stays_listed_out_of_range),
        SHOP_TEST(an_unlinked_tag_that_is_released_stays_listed_while_it_cannot_draw),
        SHOP_TEST(a_deleted_tag_loses_its_price_even_if_it_is_ahead),
        SHOP_TEST(a_tag_that_was_enrolled_again_loses_its_old_price_when_it_is_deleted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
