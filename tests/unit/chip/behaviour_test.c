/* The emulator's peripherals behave as the real chip's do, quirks included. */
#include "tests/unit/chip/setups.h"
#include "tests/unit/support/test.h"

#define SCRIPT(...) ((const struct step[]){__VA_ARGS__, {0}})
#define WAKE_ON_RTC                                                                                          \
    SLOW_CLOCK, STORE(SCB_SCR, 0x10), STORE(RTC0_INTENSET, 1u << 16), TRIGGER(RTC0_TASKS_START)

static int set_up(void **state)
{
    *state = rig_new();
    return 0;
}

static int tear_down(void **state)
{
    rig_free(*state);
    return 0;
}

/* A script lights the LED after its last step. */
static bool has_finished(const struct rig_unit *unit)
{
    rig_assert_no_violation(unit);
    return unit->device.led;
}

static void ecb_gives_the_example_of_fips_197(void **state)
{
    struct rig_unit *unit = script_start(
        *state, "solum-m3",
        SCRIPT(STORE(RAM, 0x03020100), STORE(RAM + 4, 0x07060504), STORE(RAM + 8, 0x0B0A0908),
               STORE(RAM + 12, 0x0F0E0D0C), STORE(RAM + 16, 0x33221100), STORE(RAM + 20, 0x77665544),
               STORE(RAM + 24, 0xBBAA9988), STORE(RAM + 28, 0xFFEEDDCC), STORE(ECB_ECBDATAPTR, RAM),
               TRIGGER(ECB_TASKS_STARTECB), AWAIT(ECB_EVENTS_ENDECB), EXPECT(RAM + 32, 0xD8E0C469),
               EXPECT(RAM + 44, 0x5AC5B470)));
    rig_run(*state, SIM_MILLISECOND);
    assert_true(has_finished(unit));
}

static void radios_hear_each_other_only_with_the_same_settings(void **state)
{
#define RECEIVE                                                                                              \
    STORE(RAM, 0), TRIGGER(RADIO_TASKS_RXEN), AWAIT(RADIO_EVENTS_DISABLED), AWAIT(RADIO_CRCSTATUS),          \
        EXPECT(RAM, 0xCCBBAA03)
    struct rig *rig = *state;
    struct rig_unit *alike = script_start(rig, "nrf52dk", SCRIPT(CRYSTAL, RADIO_SET_UP, RECEIVE));
    struct rig_unit *other_address =
        script_start(rig, "nrf52dk", SCRIPT(CRYSTAL, RADIO_SET_UP, STORE(RADIO_PREFIX0, 1), RECEIVE));
    struct rig_unit *other_channel =
        script_start(rig, "nrf52dk", SCRIPT(CRYSTAL, RADIO_SET_UP, STORE(RADIO_FREQUENCY, 3), RECEIVE));
    script_start(rig, "solum-m3", SCRIPT(CRYSTAL, RADIO_SET_UP, SPIN_US(50), TRIGGER(RADIO_TASKS_TXEN)));
    rig_run(rig, 2 * SIM_MILLISECOND);
    assert_true(has_finished(alike));
    assert_false(has_finished(other_address));
    assert_false(has_finished(other_channel));
}

static void the_rtc_misses_a_compare_one_tick_ahead(void **state)
{
    struct rig_unit *near = script_start(*state, "solum-m3", SCRIPT(WAKE_ON_RTC, STORE(RTC0_CC, 1), DOZE));
    struct rig_unit *far = script_start(*state, "solum-m3", SCRIPT(WAKE_ON_RTC, STORE(RTC0_CC, 2), DOZE));
    /* The counter wraps after 512 s, and then the missed value comes round again. */
    rig_run(*state, 490 * SIM_SECOND);
    assert_true(has_finished(far));
    assert_false(has_finished(near));
    rig_run(*state, 30 * SIM_SECOND);
    assert_true(has_finished(near));
}

static void an_interrupt_left_pending_wakes_no_more(void **state)
{
#define FIRST_DOZE WAKE_ON_RTC, STORE(RTC0_CC, 10), DOZE, STORE(RTC0_EVENTS_COMPARE, 0), STORE(RTC0_CC, 20)
    struct rig_unit *careless = script_start(*state, "solum-m3", SCRIPT(FIRST_DOZE, DOZE));
    struct rig_unit *careful =
        script_start(*state, "solum-m3", SCRIPT(FIRST_DOZE, STORE(NVIC_ICPR, ~0u), DOZE));
    rig_run(*state, SIM_SECOND);
    assert_false(has_finished(careless));
    assert_true(has_finished(careful));
}

static void the_rc_clock_is_two_percent_off_until_calibrated(void **state)
{
#define SLEEP_TEN_SECONDS STORE(RTC0_CC, 327680), DOZE
    struct rig_unit *raw = script_start(*state, "solum-m3", SCRIPT(WAKE_ON_RTC, SLEEP_TEN_SECONDS));
    struct rig_unit *trimmed = script_start(
        *state, "solum-m3", SCRIPT(CRYSTAL, WAKE_ON_RTC, TRIGGER(CLOCK_TASKS_CAL), SLEEP_TEN_SECONDS));
    rig_run(*state, 11 * SIM_SECOND);
    assert_in_range(raw->device.led_changed, 9803000, 9806000);
    assert_in_range(trimmed->device.led_changed, 10000000, 10002000);
}

static void rewritten_code_runs_as_it_is_now(void **state)
{
    /* Each is one instruction and "bx lr": the first a "nop", the second "str r1, [r0]", which faults. */
#define INSTALL(word)                                                                                        \
    STORE(NVMC_CONFIG, NVMC_CONFIG_WEN_EEN), STORE(NVMC_ERASEPAGE, SPARE_PAGE), AWAIT(NVMC_READY),           \
        STORE(NVMC_CONFIG, NVMC_CONFIG_WEN_WEN), STORE(SPARE_PAGE, word), AWAIT(NVMC_READY),                 \
        CALL(SPARE_PAGE)
    struct rig_unit *unit =
        script_start(*state, "solum-m3", SCRIPT(INSTALL(0x4770BF00), INSTALL(0x47706001)));
    rig_run(*state, 2 * FLASH_MODEL_ERASE_US - 1000);
    rig_assert_no_violation(unit);
    rig_run(*state, 2000);
    rig_assert_violation(unit, "flash: a store to 0x1000");
}

static void flow_control_holds_bytes_back_until_there_is_a_transfer(void **state)
{
    struct rig *rig = *state;
    struct rig_unit *unit = script_start(
        rig, "nrf52dk",
        SCRIPT(CRYSTAL, STORE(UARTE0_CONFIG, UARTE0_CONFIG_HWFC), UARTE_SET_UP, SPIN_US(2000),
               STORE(UARTE0_RXD_MAXCNT, 8), TRIGGER(UARTE0_TASKS_STARTRX), AWAIT(UARTE0_EVENTS_ENDRX),
               STORE(UARTE0_TXD_MAXCNT, 8), TRIGGER(UARTE0_TASKS_STARTTX), AWAIT(UARTE0_EVENTS_ENDTX)));
    rig_run(rig, SIM_MILLISECOND);
    sim_line_write(&unit->from_gateway, rig->clock.now, (const uint8_t *)"echo me", 8);
    rig_run(rig, 3 * SIM_MILLISECOND);
    assert_true(has_finished(unit));
    uint8_t echo[16];
    assert_int_equal(sim_line_read(&unit->to_gateway, rig->clock.now, echo, sizeof echo), 8);
    assert_string_equal((char *)echo, "echo me");
}

static void instructions_are_counted_and_charged(void **state)
{
    struct rig_unit *brief = script_start(*state, "solum-m3", SCRIPT(SPIN_US(1000)));
    struct rig_unit *longer = script_start(*state, "solum-m3", SCRIPT(SPIN_US(6000)));
    rig_run(*state, SIM_SECOND);
    uint64_t extra =
        sim_chip_counts(&longer->processor).instructions - sim_chip_counts(&brief->processor).instructions;
    assert_int_equal(extra, 5000 * 16 * 2);
    assert_int_equal(longer->device.energy.microseconds[SIM_LOAD_CPU] -
                         brief->device.energy.microseconds[SIM_LOAD_CPU],
                     5000);
}

int main(void)
{
#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)
    const struct CMUnitTest tests[] = {
        TEST(ecb_gives_the_example_of_fips_197),
        TEST(radios_hear_each_other_only_with_the_same_settings),
        TEST(the_rtc_misses_a_compare_one_tick_ahead),
        TEST(an_interrupt_left_pending_wakes_no_more),
        TEST(the_rc_clock_is_two_percent_off_until_calibrated),
        TEST(rewritten_code_runs_as_it_is_now),
        TEST(flow_control_holds_bytes_back_until_there_is_a_transfer),
        TEST(instructions_are_counted_and_charged),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
