/* Maintenance refreshes and batteries. */
#include "proto/board.h"
#include "server/delivery/battery.h"
#include "server/delivery/maintenance.h"
#include "tests/unit/support/test.h"

#include <stdio.h>

static int64_t instant(const char *text)
{
    int64_t result = 0;
    assert_true(instant_parse(text, &result));
    return result;
}

/* Looks every half hour for a year, as a tag that refreshes whenever it is due. */
static int refreshes_in_a_year(const char *zone, int days)
{
    struct maintenance_settings settings = {.days = days, .hour = 2, .minute = 30};
    snprintf(settings.time_zone, sizeof settings.time_zone, "%s", zone);
    int64_t start = instant("2031-01-01T00:00:00Z");
    int64_t last = 0;
    int count = 0;
    struct maintenance_window window = {0};
    for (int64_t now = start; now < start + 365 * DAY_MS; now += HOUR_MS / 2) {
        if (days > 0 && now >= window.closes)
            window = maintenance_window_at(&settings, now);
        if (maintenance_is_due(&window, last, now)) {
            last = now;
            count++;
        }
    }
    return count;
}

static void one_refresh_a_night_across_daylight_saving(void **state)
{
    (void)state;
    /* Berlin skips 02:30 one night, and has it twice another. */
    assert_int_equal(refreshes_in_a_year("Europe/Berlin", 1), 365);
    assert_int_equal(refreshes_in_a_year("Pacific/Kiritimati", 1), 365);
    assert_int_equal(refreshes_in_a_year("America/Los_Angeles", 1), 365);
    assert_int_equal(refreshes_in_a_year("Europe/Berlin", 7), 53);
}

static void the_window_is_on_the_stores_clock(void **state)
{
    struct maintenance_settings settings = {1, 3, 0, "Asia/Kolkata"};
    int64_t opens = instant("2031-06-01T03:00:00+05:30");
    struct maintenance_window window = maintenance_window_at(&settings, opens - 5 * HOUR_MS);
    (void)state;
    assert_int_equal(window.opens, opens);
    assert_false(maintenance_is_due(&window, 0, opens - 1));
    assert_true(maintenance_is_due(&window, opens - 13 * HOUR_MS, opens));
    assert_false(maintenance_is_due(&window, opens - 11 * HOUR_MS, opens));
    assert_false(maintenance_is_due(&window, 0, opens + 2 * HOUR_MS));

    settings.days = 0;
    window = maintenance_window_at(&settings, opens);
    assert_false(maintenance_is_due(&window, 0, opens));
}

static void times_of_day_are_strict(void **state)
{
    static const char *const wrong[] = {"", "3:00", "24:00", "03:60", "03.00", "03:00:00", "-3:00", "0a:00"};
    int hour;
    int minute;
    (void)state;
    assert_true(maintenance_parse_time("23:59", &hour, &minute));
    assert_int_equal(hour * 100 + minute, 2359);
    for (size_t i = 0; i < COUNT_OF(wrong); i++)
        assert_false(maintenance_parse_time(wrong[i], &hour, &minute));
}

static void the_price_comes_off_while_the_glass_can_still_refresh(void **state)
{
    (void)state;
    for (size_t i = 0; i < panel_count(); i++) {
        const struct panel *panel = panel_at(i);
        assert_true(battery_is_flat(panel, panel->min_millivolts + 50));
        assert_false(battery_is_low(panel, 2900));
        for (uint16_t millivolts = 2000; millivolts < 3300; millivolts++)
            assert_true(battery_is_low(panel, millivolts) || !battery_is_flat(panel, millivolts + 100));
    }
}

static void battery_life_follows_voltage_clock_and_use(void **state)
{
    const struct panel *panel = panel_by_id("hink-e075a41");
    const int64_t now = 101 * DAY_MS;
    const struct tag_report fresh = {
        .last_seen = now, .counted_since = DAY_MS, .refreshes = 200, .battery_mv = 3000};
    (void)state;
    /* 1,100 mAh x 75% x 98.2%, at 0.058 mAh a day idle, 0.064 for two refreshes and 0.030 leaking. */
    int days = battery_days_left(panel, &fresh, 1100, 2000, now);
    assert_in_range(days, 5300, 5400);
    assert_true(battery_days_left(panel, &fresh, 1100, 500, now) < days);

    struct tag_report report = fresh;
    report.has_rc_clock = true;
    assert_true(battery_days_left(panel, &report, 1100, 2000, now) < days);
    report = fresh;
    report.refreshes = 2000;
    assert_true(battery_days_left(panel, &report, 1100, 2000, now) < days / 3);
    for (report = fresh; report.battery_mv > 1800; report.battery_mv -= 10) {
        int fewer = battery_days_left(panel, &report, 1100, 2000, now);
        assert_in_range(fewer, 0, days);
        days = fewer;
    }
    assert_int_equal(days, 0);
    report.board = BOARD_NRF52DK | BOARD_WIRED;
    assert_true(battery_days_left(panel, &report, 1100, 2000, now) < 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_refresh_a_night_across_daylight_saving),
        cmocka_unit_test(the_window_is_on_the_stores_clock),
        cmocka_unit_test(times_of_day_are_strict),
        cmocka_unit_test(the_price_comes_off_while_the_glass_can_still_refresh),
        cmocka_unit_test(battery_life_follows_voltage_clock_and_use),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
