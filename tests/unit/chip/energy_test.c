/* The energy that the built image uses by counted instructions, and whether the times in sim/host/costs.h
 * agree with it. */
#include <math.h>

#include "tests/unit/chip/decoding.h"
#include "tests/unit/chip/idle.h"
#include "tests/unit/support/test.h"

#define MINUTES 8 /* Two status reports. */
#define LOAD_TOLERANCE 0.10
#define LOAD_SLACK_US 2
#define CURRENT_TOLERANCE 0.03

/* The budgets are the idle currents that the project aims for. */
static void assert_agreement(bool rc_clock_and_ldo, double budget_microamperes)
{
    struct idle_figures counted = idle_measure(true, rc_clock_and_ldo, MINUTES);
    struct idle_figures account = idle_measure(false, rc_clock_and_ldo, MINUTES);
    assert_true(counted.awake_us[SIM_LOAD_RECEIVE] > 0);
    for (enum sim_load load = 0; load < SIM_LOAD_COUNT; load++) {
        double difference = fabs(account.awake_us[load] - counted.awake_us[load]);
        if (difference > LOAD_TOLERANCE * counted.awake_us[load] + LOAD_SLACK_US)
            fail_msg("%s: the emulator counts %.1f us a cycle, the account %.1f; correct sim/host/costs.h",
                     sim_load_name(load), counted.awake_us[load], account.awake_us[load]);
    }
    assert_float_equal(account.microamperes, counted.microamperes, CURRENT_TOLERANCE * counted.microamperes);
    assert_true(counted.microamperes <= budget_microamperes);
}

static void idle_with_crystal_and_dcdc(void **state)
{
    (void)state;
    assert_agreement(false, 4.4);
}

static void idle_with_rc_clock_and_ldo(void **state)
{
    (void)state;
    assert_agreement(true, 8);
}

/* The quick run tries only the worst case: the panel with the most pixels for its refresh's charge. */
static void decoding_costs_under_a_tenth_of_a_refresh(void **state)
{
    (void)state;
    for (size_t i = 0; i < panel_count(); i++) {
        if (!test_is_full() && panel_at(i) != panel_by_id("epd-7in5-hd"))
            continue;
        struct decoding_costs costs = decoding_measure("tag-solum-m3.elf", panel_at(i));
        assert_true(costs.first_label.share < 0.1);
        assert_true(costs.price_change.share < 0.1);
        assert_true(costs.offer.share < 0.1);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(idle_with_crystal_and_dcdc),
        cmocka_unit_test(idle_with_rc_clock_and_ldo),
        cmocka_unit_test(decoding_costs_under_a_tenth_of_a_refresh),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
