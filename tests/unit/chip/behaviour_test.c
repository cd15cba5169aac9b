/* The emulator's peripherals behave as the real chip's do, quirks included. */
#include "tests/unit/chip/setups.h"
#include "tests/unit/support/test.h"

#define SCRIPT(...) ((const struct step[]){__VA_ARGS__, {0}})
#define WAKE_ON_RTC                                                                                          \
    SLOW_CLOCK, WRITE(SCB_SCR, 0x10), WRITE(RTC0_INTENSET, 1u << 16), TRIGGER(RTC0_TASKS_START)

static int set_up(void **state)
{
    *state = harness_new();
    return 0;
}

static int tear_down(void **state)
{
    harness_free(*state);
    return 0;
}

/* A script lights the LED after its last step. */
static bool has_finished(const struct harness_node *node)
{
    harness_assert_no_violation(node);
    return node->device.led;
}

static void ecb_gives_the_example_of_fips_197(void **state)
{
    struct harness_node *node = script_start(
        *state, "solum-m3",
        SCRIPT(WRITE(RAM, 0x03020100), WRITE(RAM + 4, 0x07060504), WRITE(RAM + 8, 0x0B0A0908),
               WRITE(RAM + 12, 0x0F0E0D0C), WRITE(RAM + 16, 0x33221100), WRITE(RAM + 20, 0x77665544),
               WRITE(RAM + 24, 0xBBAA9988), WRITE(RAM + 28, 0xFFEEDDCC), WRITE(ECB_ECBDATAPTR, RAM),
               TRIGGER(ECB_TASKS_STARTECB), AWAIT(ECB_EVENTS_ENDECB), EXPECT(RAM + 32, 0xD8E0C469),
               EXPECT(RAM + 44, 0x5AC5B470)));
    harness_run(*state, SIM_MILLISECOND);
    assert_true(has_finished(node));
}

static void radios_hear_each_other_only_with_the_same_settings(void **state)
{
#define RECEIVE                                                                                              \
    WRITE(RAM, 0), TRIGGER(RADIO_TASKS_RXEN), AWAIT(RADIO_EVENTS_DISABLED), AWAIT(RADIO_CRCSTATUS),          \
        EXPECT(RAM, 0xCCBBAA03)
    struct harness *harness = *state;
    struct harness_node *alike = script_start(harness, "nrf52dk", SCRIPT(CRYSTAL, RADIO_SET_UP, RECEIVE));
    struct harness_node *other_address =
        script_start(harness, "nrf52dk", SCRIPT(CRYSTAL, RADIO_SET_UP, WRITE(RADIO_PREFIX0, 1), RECEIVE));
    struct harness_node *other_channel =
        script_start(harness, "nrf52dk", SCRIPT(CRYSTAL, RADIO_SET_UP, WRITE(RADIO_FREQUENCY, 3), RECEIVE));
    script_start(harness, "solum-m3", SCRIPT(CRYSTAL, RADIO_SET_UP, SPIN_US(50), TRIGGER(RADIO_TASKS_TXEN)));
    harness_run(harness, 2 * SIM_MILLISECOND);
    assert_true(has_finished(alike));
    assert_false(has_finished(other_address));
    assert_false(has_finished(other_channel));
}

static void the_rtc_misses_a_compare_one_tick_ahead(void **state)
{
    struct harness_node *near =
        script_start(*state, "solum-m3", SCRIPT(WAKE_ON_RTC, WRITE(RTC0_CC, 1), SLEEP));
    struct harness_node *far =
        script_start(*state, "solum-m3", SCRIPT(WAKE_ON_RTC, WRITE(RTC0_CC, 2), SLEEP));
    /* The counter wraps after 512 s, and then the missed value comes round again. */
    harness_run(*state, 490 * SIM_SECOND);
    assert_true(has_finished(far));
    assert_false(has_finished(near));
    harness_run(*state, 30 * SIM_SECOND);
    assert_true(has_finished(near));
}

static void an_interrupt_left_pending_does_not_wake_the_cpu_again(void **state)
{
#define FIRST_SLEEP WAKE_ON_RTC, WRITE(RTC0_CC, 10), SLEEP, WRITE(RTC0_EVENTS_COMPARE, 0), WRITE(RTC0_CC, 20)
    struct harness_node *left_pending = script_start(*state, "solum-m3", SCRIPT(FIRST_SLEEP, SLEEP));
    struct harness_node *cleared =
        script_start(*state, "solum-m3", SCRIPT(FIRST_SLEEP, WRITE(NVIC_ICPR, ~0u), SLEEP));
    harness_run(*state, SIM_SECOND);
    assert_false(has_finished(left_pending));
    assert_true(has_finished(cleared));
}

static void the_rc_clock_is_two_percent_off_until_calibrated(void **state)
{
#define SLEEP_TEN_SECONDS WRITE(RTC0_CC, 327680), SLEEP
    struct harness_node *raw = script_start(*state, "solum-m3", SCRIPT(WAKE_ON_RTC, SLEEP_TEN_SECONDS));
    struct harness_node *trimmed = script_start(
        *state, "solum-m3", SCRIPT(CRYSTAL, WAKE_ON_RTC, TRIGGER(CLOCK_TASKS_CAL), SLEEP_TEN_SECONDS));
    harness_run(*state, 11 * SIM_SECOND);
    assert_in_range(raw->device.led_changed, 9803000, 9806000);
    assert_in_range(trimmed->device.led_changed, 10000000, 10002000);
}

static void rewritten_flash_runs_the_new_code(void **state)
{
    /* Each is one instruction and "bx lr": the first a "nop", the second "str r1, [r0]", which faults. */
#define INSTALL(word)                                                                                        \
    WRITE(NVMC_CONFIG, NVMC_CONFIG_WEN_EEN), WRITE(NVMC_ERASEPAGE, SPARE_PAGE), AWAIT(NVMC_READY),           \
        WRITE(NVMC_CONFIG, NVMC_CONFIG_WEN_WEN), WRITE(SPARE_PAGE, word), AWAIT(NVMC_READY),                 \
        CALL(SPARE_PAGE)
    struct harness_node *node =
        script_start(*state, "solum-m3", SCRIPT(INSTALL(0x4770BF00), INSTALL(0x47706001)));
    harness_run(*state, 2 * FLASH_MODEL_ERASE_US - 1000);
    harness_assert_no_violation(node);
    harness_run(*state, 2000);
    harness_assert_violation(node, "flash: a store to 0x1000");
}

static void flow_control_holds_bytes_back_until_there_is_a_transfer(void **state)
{
    struct harness *harness = *state;
    struct harness_node *node = script_start(
        harness, "nrf52dk",
        SCRIPT(CRYSTAL, WRITE(UARTE0_CONFIG, UARTE0_CONFIG_HWFC), UARTE_SET_UP, SPIN_US(2000),
               WRITE(UARTE0_RXD_MAXCNT, 8), TRIGGER(UARTE0_TASKS_STARTRX), AWAIT(UARTE0_EVENTS_ENDRX),
               WRITE(UARTE0_TXD_MAXCNT, 8), TRIGGER(UARTE0_TASKS_STARTTX), AWAIT(UARTE0_EVENTS_ENDTX)));
    harness_run(harness, SIM_MILLISECOND);
    sim_line_write(&node->from_gateway, harness->clock.now, (const uint8_t *)"echo me", 8);
    harness_run(harness, 3 * SIM_MILLISECOND);
    assert_true(has_finished(node));
    uint8_t echo[16];
    assert_int_equal(sim_line_read(&node->to_gateway, harness->clock.now, echo, sizeof echo), 8);
    assert_string_equal((char *)echo, "echo me");
}

static void instructions_are_counted_and_charged(void **state)
{
    struct harness_node *brief = script_start(*state, "solum-m3", SCRIPT(SPIN_US(1000)));
    struct harness_node *longer = script_start(*state, "solum-m3", SCRIPT(SPIN_US(6000)));
    harness_run(*state, SIM_SECOND);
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
        TEST(an_interrupt_left_pending_does_not_wake_the_cpu_again),
        TEST(the_rc_clock_is_two_percent_off_until_calibrated),
        TEST(rewritten_flash_runs_the_new_code),
        TEST(flow_control_holds_bytes_back_until_there_is_a_transfer),
        TEST(instructions_are_counted_and_charged),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
