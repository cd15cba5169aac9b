/* The drivers against the controller models. */
#include "tests/unit/epd/harness.h"

/* No violation, and the controller was put to sleep before its supply went off. */
static void assert_left_safe(struct harness *harness)
{
    harness_expect_violations(harness, "");
    assert_true(harness->slept_before_power_off);
    assert_false(harness_record(harness).powered);
}

static size_t inked_pixels(const struct bitmap *glass)
{
    size_t count = 0;
    for (unsigned y = 0; y < glass->height; y++)
        for (unsigned x = 0; x < glass->width; x++)
            count += bitmap_ink(glass, x, y) != INK_WHITE;
    return count;
}

static void every_panel_shows_any_picture_and_then_white(void **state)
{
    (void)state;
    for (size_t i = 0; i < panel_count(); i++) {
        const struct panel *panel = panel_at(i);
        struct harness *harness = harness_new(panel->id);
        for (uint64_t seed = 0; seed < (test_is_full() ? 20 : 2); seed++) {
            struct bitmap picture = random_picture(panel, seed);
            struct epd_source source = source_of(&picture);
            assert_int_equal(harness_show(harness, panel, &source, NULL), EPD_OK);
            assert_int_equal(differing_pixels(harness_glass(harness), &picture), 0);
            assert_left_safe(harness);
            free(picture.planes[0]);
        }
        assert_int_equal(harness_show(harness, panel, NULL, NULL), EPD_OK);
        assert_int_equal(inked_pixels(harness_glass(harness)), 0);
        assert_left_safe(harness);
        harness_free(harness);
    }
}

/* proto/panel.c and sim/epd/spec.c are written separately. The gateway's battery estimate uses the former. */
static void panel_table_agrees_with_the_models(void **state)
{
    (void)state;
    for (size_t i = 0; i < panel_count(); i++) {
        const struct panel *panel = panel_at(i);
        struct harness *harness = harness_new(panel->id);
        harness_show(harness, panel, NULL, NULL);
        struct sim_panel_record record = harness_record(harness);
        assert_int_equal((record.refresh_ended - record.refresh_started) / 1000, panel->refresh_ms);
        /* mAs to µC: 2% under to 3% over. */
        assert_in_range(record.charge_uc, panel->refresh_mas * 980, panel->refresh_mas * 1030);
        const int edges[] = {panel->min_celsius, panel->max_celsius, panel->min_celsius - 1,
                             panel->max_celsius + 1};
        for (size_t edge = 0; edge < 4; edge++) {
            harness_conditions(harness)->celsius = edges[edge];
            assert_int_equal(harness_show(harness, panel, NULL, NULL), EPD_OK);
            assert_int_equal(harness->device.violations.total, edge < 2 ? 0 : edge - 1);
        }
        harness_expect_violations(harness, "temperature temperature");
        harness_free(harness);
    }
}

static void refresh_is_partial_only_on_warm_glass_that_may(void **state)
{
    (void)state;
    for (size_t i = 0; i < panel_count(); i++) {
        const struct panel *panel = panel_at(i);
        struct harness *harness = harness_new(panel->id);
        struct bitmap pictures[] = {random_picture(panel, 1), random_picture(panel, 2)};
        struct epd_source first = source_of(&pictures[0]), second = source_of(&pictures[1]);
        harness_show(harness, panel, &first, NULL);
        assert_int_equal(harness_show(harness, panel, &second, &first), EPD_OK);
        assert_int_equal(differing_pixels(harness_glass(harness), &pictures[1]), 0);
        assert_int_equal(harness_record(harness).partial_refreshes, panel->may_refresh_partially);
        harness_conditions(harness)->celsius = 5;
        assert_int_equal(harness_show(harness, panel, &first, &second), EPD_OK);
        assert_int_equal(differing_pixels(harness_glass(harness), &pictures[0]), 0);
        assert_int_equal(harness_record(harness).partial_refreshes, panel->may_refresh_partially);
        assert_left_safe(harness);
        free(pictures[0].planes[0]);
        free(pictures[1].planes[0]);
        harness_free(harness);
    }
}

static void temperature_is_read_below_and_above_zero(void **state)
{
    static const struct {
        double actual;
        int read;
    } cases[] = {{-25, -25}, {-0.25, -1}, {0, 0}, {25.9, 25}, {49, 49}};
    (void)state;
    for (size_t i = 0; i < panel_count(); i++) {
        const struct panel *panel = panel_at(i);
        struct harness *harness = harness_new(panel->id);
        for (size_t k = 0; k < sizeof cases / sizeof cases[0]; k++) {
            struct epd epd;
            harness_conditions(harness)->celsius = cases[k].actual;
            assert_int_equal(epd_wake(&epd, &harness->bus, panel), EPD_OK);
            assert_int_equal(epd.has_celsius, panel->controller != PANEL_FOUR_INK);
            assert_int_equal(epd.celsius, epd.has_celsius ? cases[k].read : 0);
            assert_int_equal(epd_finish(&epd), EPD_OK);
            assert_left_safe(harness);
        }
        harness_free(harness);
    }
}

static void low_voltage_is_found_at_the_panels_own_limit(void **state)
{
    (void)state;
    for (size_t i = 0; i < panel_count(); i++) {
        const struct panel *panel = panel_at(i);
        if (panel->controller == PANEL_SSD1683 || panel->controller == PANEL_FOUR_INK)
            continue;
        struct harness *harness = harness_new(panel->id);
        harness_conditions(harness)->millivolts = panel->min_millivolts - 1;
        assert_int_equal(harness_show(harness, panel, NULL, NULL), EPD_LOW_VOLTAGE);
        assert_left_safe(harness);
        harness_conditions(harness)->millivolts = panel->min_millivolts;
        assert_int_equal(harness_show(harness, panel, NULL, NULL), EPD_OK);
        assert_left_safe(harness);
        harness_free(harness);
    }
}

static void uc8179_finds_broken_glass(void **state)
{
    struct harness *harness = harness_new("hink-e075a41");
    (void)state;
    harness_conditions(harness)->glass_broken = true;
    assert_int_equal(harness_show(harness, panel_by_id("hink-e075a41"), NULL, NULL), EPD_GLASS_BROKEN);
    assert_left_safe(harness);
    harness_free(harness);
}

static void a_controller_that_cannot_be_read_still_refreshes(void **state)
{
    (void)state;
    for (size_t i = 0; i < panel_count(); i++) {
        struct harness *harness = harness_new(panel_at(i)->id);
        struct epd epd;
        harness_conditions(harness)->write_only = true;
        assert_int_equal(epd_wake(&epd, &harness->bus, panel_at(i)), EPD_OK);
        assert_false(epd.has_celsius);
        epd_finish(&epd);
        assert_int_equal(harness_show(harness, panel_at(i), NULL, NULL), EPD_OK);
        assert_int_equal(harness_record(harness).refreshes, 1);
        assert_left_safe(harness);
        harness_free(harness);
    }
}

static void busy_stuck_either_way_is_a_fault_within_seconds(void **state)
{
    (void)state;
    for (size_t i = 0; i < 2 * panel_count(); i++) {
        const struct panel *panel = panel_at(i / 2);
        struct harness *harness = harness_new(panel->id);
        harness_conditions(harness)->busy_stuck = i % 2 == 0;
        harness_conditions(harness)->busy_cut = i % 2 == 1;
        assert_int_equal(harness_show(harness, panel, NULL, NULL), EPD_STUCK_BUSY);
        assert_in_range(harness->runner.time, 0, 3 * SIM_SECOND);
        assert_int_equal(harness_record(harness).refresh_started, 0);
        assert_left_safe(harness);
        harness_free(harness);
    }
}

static void busy_that_sticks_in_the_refresh_is_a_fault(void **state)
{
    (void)state;
    for (size_t i = 0; i < panel_count(); i++) {
        struct harness *harness = harness_new(panel_at(i)->id);
        struct epd epd;
        assert_int_equal(epd_wake(&epd, &harness->bus, panel_at(i)), EPD_OK);
        assert_int_equal(epd_load(&epd, NULL, NULL), EPD_OK);
        struct epd_wait wait = epd_refresh(&epd);
        harness_conditions(harness)->busy_stuck = true;
        assert_false(harness->bus.await_busy(harness, wait.idle_level, wait.timeout_ms));
        assert_int_equal(epd_finish(&epd), EPD_STUCK_BUSY);
        assert_left_safe(harness);
        harness_free(harness);
    }
}

struct failing_rows {
    unsigned given;
    unsigned fail_at;
};

static bool give_until_failure(void *context, uint16_t y, const uint8_t *planes[2])
{
    static const uint8_t row[PANEL_MAX_WIDTH / 8];
    struct failing_rows *rows = context;
    (void)y;
    planes[0] = row;
    return rows->given++ != rows->fail_at;
}

static void a_source_that_fails_in_any_pass_leads_to_no_refresh(void **state)
{
    (void)state;
    for (size_t i = 0; i < panel_count(); i++) {
        const struct panel *panel = panel_at(i);
        struct harness *harness = harness_new(panel->id);
        unsigned passes = panel->inks == 3 || panel->may_refresh_partially ? 2 : 1;
        const unsigned rows[] = {0, panel->height - 1u, passes * panel->height - 1};
        for (size_t k = 0; k < 3; k++) {
            struct epd_source source = {&(struct failing_rows){0, rows[k]}, give_until_failure};
            assert_int_equal(harness_show(harness, panel, &source, &source), EPD_SOURCE_FAILED);
            assert_int_equal(harness_record(harness).refresh_started, 0);
            assert_left_safe(harness);
        }
        harness_free(harness);
    }
}

static struct harness *shown_with_wiring(const struct panel *panel, struct bitmap *picture, uint8_t wiring)
{
    struct harness *harness = harness_new(panel->id);
    struct epd_source source = source_of(picture);
    struct epd epd;
    epd_wake(&epd, &harness->bus, panel);
    epd.wiring = wiring;
    epd_load(&epd, &source, NULL);
    struct epd_wait wait = epd_refresh(&epd);
    harness->bus.await_busy(harness, wait.idle_level, wait.timeout_ms);
    assert_int_equal(epd_finish(&epd), EPD_OK);
    return harness;
}

static void wiring_flags_mirror_the_rows_and_move_the_columns(void **state)
{
    const struct panel *panel = panel_by_id("hink-e0154a139");
    struct bitmap picture = random_picture(panel, 7);
    struct harness *mirrored = shown_with_wiring(panel, &picture, PANEL_ROWS_REVERSED);
    struct harness *moved = shown_with_wiring(panel, &picture, PANEL_SOURCES_FROM_S0);
    (void)state;
    for (unsigned y = 0; y < panel->height; y++) {
        for (unsigned x = 8; x < panel->width; x++) {
            assert_int_equal(bitmap_ink(harness_glass(mirrored), x, panel->height - 1 - y),
                             bitmap_ink(&picture, x, y));
            assert_int_equal(bitmap_ink(harness_glass(moved), x - 8, y), bitmap_ink(&picture, x, y));
        }
    }
    free(picture.planes[0]);
    harness_free(mirrored);
    harness_free(moved);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_panel_shows_any_picture_and_then_white),
        cmocka_unit_test(panel_table_agrees_with_the_models),
        cmocka_unit_test(refresh_is_partial_only_on_warm_glass_that_may),
        cmocka_unit_test(temperature_is_read_below_and_above_zero),
        cmocka_unit_test(low_voltage_is_found_at_the_panels_own_limit),
        cmocka_unit_test(uc8179_finds_broken_glass),
        cmocka_unit_test(a_controller_that_cannot_be_read_still_refreshes),
        cmocka_unit_test(busy_stuck_either_way_is_a_fault_within_seconds),
        cmocka_unit_test(busy_that_sticks_in_the_refresh_is_a_fault),
        cmocka_unit_test(a_source_that_fails_in_any_pass_leads_to_no_refresh),
        cmocka_unit_test(wiring_flags_mirror_the_rows_and_move_the_columns),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
