/* The emulator records a violation for what the real chip would get wrong. Each script is correct up to
 * its last step, and is run both with and without that step. */
#include "tests/unit/chip/setups.h"
#include "tests/unit/support/test.h"

struct misuse {
    const char *text;
    const char *board;
    struct step steps[SCRIPT_MAX_STEPS];
};

#define PANEL_SOFT_RESET 0x12
#define WRITING WRITE(NVMC_CONFIG, NVMC_CONFIG_WEN_WEN)
#define ERASING WRITE(NVMC_CONFIG, NVMC_CONFIG_WEN_EEN)
#define ADC_SET_UP                                                                                           \
    WRITE(SAADC_ENABLE, 1), WRITE(SAADC_CH_PSELP, SAADC_CH_PSELP_PSELP_VDD), WRITE(SAADC_RESULT_MAXCNT, 1)
#define RESET_PANEL                                                                                          \
    WRITE(PIN_CNF(19), P0_PIN_CNF_DIR_OUTPUT), SPIN_US(11000), WRITE(P0_OUTSET, 1u << 19), SPIN_US(21000)
#define SENDING_SPI                                                                                          \
    RESET_PANEL, SPIM_SET_UP, WRITE(P0_OUTCLR, 1u << 22), WRITE(RAM, PANEL_SOFT_RESET),                      \
        WRITE(SPIM1_TXD_MAXCNT, 1), TRIGGER(SPIM1_TASKS_START)

static const struct misuse misuses[] = {
    {"SPIM1 was given 4 bytes at 0x00000100, outside RAM",
     "nrf52dk",
     {SPIM_SET_UP, WRITE(SPIM1_TXD_PTR, 0x100), WRITE(SPIM1_TXD_MAXCNT, 4), TRIGGER(SPIM1_TASKS_START)}},
    {"UARTE0 was given 2 bytes at 0x2000ffff, outside RAM",
     "nrf52dk",
     {CRYSTAL, UARTE_SET_UP, WRITE(UARTE0_RXD_PTR, RAM + 0xFFFF), WRITE(UARTE0_RXD_MAXCNT, 2),
      TRIGGER(UARTE0_TASKS_STARTRX)}},
    {"RADIO was given 1 bytes at 0x00000100, outside RAM",
     "solum-m3",
     {CRYSTAL, RADIO_SET_UP, WRITE(RADIO_PACKETPTR, 0x100), TRIGGER(RADIO_TASKS_TXEN)}},
    {"RADIO was given 256 bytes at 0x20005f80, outside RAM",
     "solum-m3",
     {CRYSTAL, RADIO_SET_UP, WRITE(RADIO_PACKETPTR, RAM + 0x5F80), TRIGGER(RADIO_TASKS_RXEN)}},
    {"ECB was given 48 bytes at 0x00000000, outside RAM", "solum-m3", {TRIGGER(ECB_TASKS_STARTECB)}},
    {"SAADC was given 2 bytes at 0x00000000, outside RAM",
     "solum-m3",
     {ADC_SET_UP, TRIGGER(SAADC_TASKS_START), TRIGGER(SAADC_TASKS_SAMPLE)}},

    {"SPIM1 was given a count of 256, but its MAXCNT has 8 bits",
     "nrf52dk",
     {WRITE(SPIM1_TXD_MAXCNT, 255), WRITE(SPIM1_TXD_MAXCNT, 256)}},
    {"SPIM1 was given a count of 16384, but its MAXCNT has 14 bits",
     "solum-m3",
     {WRITE(SPIM1_TXD_MAXCNT, 16383), WRITE(SPIM1_TXD_MAXCNT, 16384)}},
    {"UARTE0 was given a count of 256, but its MAXCNT has 8 bits",
     "nrf52dk",
     {WRITE(UARTE0_RXD_MAXCNT, 255), WRITE(UARTE0_RXD_MAXCNT, 256)}},
    {"UARTE0 was given a count of 65536, but its MAXCNT has 16 bits",
     "nrf52840dk",
     {WRITE(UARTE0_TXD_MAXCNT, 65535), WRITE(UARTE0_TXD_MAXCNT, 65536)}},

    {"radio: enabled without the crystal", "solum-m3", {RADIO_SET_UP, TRIGGER(RADIO_TASKS_TXEN)}},
    {"radio: enabled without the crystal",
     "solum-m3",
     {RADIO_SET_UP, TRIGGER(CLOCK_TASKS_HFCLKSTART), SPIN_US(200), TRIGGER(RADIO_TASKS_RXEN)}},
    {"the crystal was stopped under the radio",
     "solum-m3",
     {CRYSTAL, RADIO_SET_UP, TRIGGER(RADIO_TASKS_RXEN), TRIGGER(CLOCK_TASKS_HFCLKSTOP)}},
    {"erratum 204", "nrf52dk", {CRYSTAL, RADIO_SET_UP, TRIGGER(RADIO_TASKS_RXEN), TRIGGER(RADIO_TASKS_TXEN)}},
    {"erratum 245",
     "nrf52dk",
     {CRYSTAL, RADIO_SET_UP, WRITE(RADIO_PCNF1, 0x300FF | RADIO_PCNF1_WHITEEN), TRIGGER(RADIO_TASKS_RXEN)}},
    {"a frequency outside the band",
     "nrf52dk",
     {CRYSTAL, RADIO_SET_UP, WRITE(RADIO_FREQUENCY, 81), TRIGGER(RADIO_TASKS_TXEN)}},
    {"a packet of 3 bytes would be cut",
     "nrf52dk",
     {CRYSTAL, RADIO_SET_UP, WRITE(RADIO_PCNF1, 0x30002), TRIGGER(RADIO_TASKS_TXEN)}},
    {"radio: START in state 0", "nrf52dk", {CRYSTAL, RADIO_SET_UP, TRIGGER(RADIO_TASKS_START)}},
    {"only 2 Mbit/s", "nrf52dk", {CRYSTAL, RADIO_SET_UP, WRITE(RADIO_MODE, 0), TRIGGER(RADIO_TASKS_TXEN)}},

    {"write without erase at 0x10000",
     "solum-m3",
     {WRITING, WRITE(SPARE_PAGE, 0xFF), AWAIT(NVMC_READY), WRITE(SPARE_PAGE, 0x0F)}},
    {"without writing enabled", "solum-m3", {ERASING, WRITE(SPARE_PAGE, 0)}},
    {"without erasing enabled", "solum-m3", {WRITING, WRITE(NVMC_ERASEPAGE, SPARE_PAGE)}},
    {"0x10000 that is not one whole word", "solum-m3", {WRITING, WRITE_BYTE(SPARE_PAGE, 0)}},
    {"no page begins at 0x10004", "solum-m3", {ERASING, WRITE(NVMC_ERASEPAGE, SPARE_PAGE + 4)}},
    {"no page begins at 0x30000", "solum-m3", {ERASING, WRITE(NVMC_ERASEPAGE, 0x30000)}},
    {"without waiting for READY", "solum-m3", {WRITING, WRITE(SPARE_PAGE, 0), WRITE(SPARE_PAGE + 4, 0)}},

    {"it cannot be changed once it runs", "solum-m3", {TRIGGER(WDT_TASKS_START), WRITE(WDT_CRV, 99)}},
    {"erratum 132", "nrf52dk", {SPIN_US(280), TRIGGER(CLOCK_TASKS_LFCLKSTART)}},
    {"solum-m3 has no such source",
     "solum-m3",
     {WRITE(CLOCK_LFCLKSRC, CLOCK_LFCLKSRC_SRC_XTAL), TRIGGER(CLOCK_TASKS_LFCLKSTART)}},
    {"source was changed while it ran",
     "nrf52dk",
     {SLOW_CLOCK, WRITE(CLOCK_LFCLKSRC, CLOCK_LFCLKSRC_SRC_XTAL)}},
    {"a calibration without both clocks", "solum-m3", {SLOW_CLOCK, TRIGGER(CLOCK_TASKS_CAL)}},
    {"the RTC was started without the slow clock", "solum-m3", {TRIGGER(RTC0_TASKS_START)}},
    {"solum-m3 has no inductors", "solum-m3", {WRITE(POWER_DCDCEN, 1)}},
    {"erratum 66", "solum-m3", {TRIGGER(TEMP_TASKS_START)}},
    {"a task while SAADC is disabled", "solum-m3", {TRIGGER(SAADC_TASKS_START)}},
    {"SAMPLE without START", "solum-m3", {ADC_SET_UP, TRIGGER(SAADC_TASKS_SAMPLE)}},

    {"a transfer while SPIM is disabled",
     "nrf52dk",
     {SPIM_SET_UP, WRITE(SPIM1_ENABLE, 0), TRIGGER(SPIM1_TASKS_START)}},
    {"SCK's input connected",
     "nrf52dk",
     {SPIM_SET_UP, WRITE(PIN_CNF(25), P0_PIN_CNF_DIR_OUTPUT | P0_PIN_CNF_INPUT_DISCONNECT),
      TRIGGER(SPIM1_TASKS_START)}},
    {"SCK is on pin 0x19, where nrf52840dk has not wired it",
     "nrf52840dk",
     {SPIM_SET_UP, TRIGGER(SPIM1_TASKS_START)}},
    {"SPIM's were changed while it was enabled", "nrf52dk", {SPIM_SET_UP, WRITE(SPIM1_PSEL_MOSI, 24)}},
    {"there is no frequency",
     "nrf52dk",
     {SPIM_SET_UP, WRITE(SPIM1_FREQUENCY, 0x30000000), TRIGGER(SPIM1_TASKS_START)}},
    {"CS or D/C changed in mid-transfer", "nrf52dk", {SENDING_SPI, WRITE(P0_OUTSET, 1u << 22)}},
    {"SPIM was disabled in mid-transfer", "nrf52dk", {SENDING_SPI, WRITE(SPIM1_ENABLE, 0)}},
    {"spi: a transfer was started over another", "nrf52dk", {SENDING_SPI, TRIGGER(SPIM1_TASKS_START)}},
    {"pin 4 is driven high into a panel without power",
     "solum-m3",
     {WRITE(PIN_CNF(4), P0_PIN_CNF_DIR_OUTPUT), WRITE(P0_OUTSET, 1u << 4)}},

    {"the rate is not exact without the crystal", "nrf52dk", {UARTE_SET_UP, TRIGGER(UARTE0_TASKS_STARTTX)}},
    {"a transfer while UARTE is disabled", "nrf52dk", {CRYSTAL, TRIGGER(UARTE0_TASKS_STARTTX)}},
    {"the gateway speaks 1 Mbaud",
     "nrf52dk",
     {CRYSTAL, UARTE_SET_UP, WRITE(UARTE0_BAUDRATE, 0x01D60000), TRIGGER(UARTE0_TASKS_STARTTX)}},
    {"serial: a transfer was started over another",
     "nrf52dk",
     {CRYSTAL, UARTE_SET_UP, WRITE(UARTE0_TXD_MAXCNT, 9), TRIGGER(UARTE0_TASKS_STARTTX),
      TRIGGER(UARTE0_TASKS_STARTTX)}},
    {"UARTE's were changed while it was enabled", "nrf52dk", {UARTE_SET_UP, WRITE(UARTE0_PSEL_TXD, 9)}},

    {"this chip has none at 0x4001e540", "solum-m3", {WRITE(NVMC_ICACHECNF, 1)}},
    {"this chip has none at 0x50000810", "nrf52dk", {EXPECT(P1_IN, 0)}},
    {"0x40001508 that is not one whole word", "nrf52dk", {WRITE_BYTE(RADIO_FREQUENCY, 1)}},
    {"a write to FICR", "nrf52dk", {WRITE(FICR_DEVICEID, 1)}},
    {"an access to 0x20006000, where there is no memory",
     "solum-m3",
     {WRITE(RAM + 0x5FFC, 0), WRITE(RAM + 0x6000, 0)}},
    {"an access to 0x1ffffffc, where there is no memory", "solum-m3", {WRITE(RAM - 4, 0)}},
    {"a jump to 0x20000000, outside flash", "solum-m3", {CALL(RAM)}},
    {"a vector table at 0x00002080", "solum-m3", {WRITE(SCB_VTOR, 0x2080)}},
    {"fault: ", "solum-m3", {WRITE(RAM, 1), EXPECT(RAM, 2)}},
};

static void is_a_violation(void **state)
{
    const struct misuse *misuse = *state;
    struct harness *harness = harness_new();
    struct misuse without_last = *misuse;
    size_t count = 0;
    while (misuse->steps[count].kind != STEP_END)
        count++;
    without_last.steps[count - 1].kind = STEP_END;

    struct harness_node *wrong = script_start(harness, misuse->board, misuse->steps);
    struct harness_node *right = script_start(harness, misuse->board, without_last.steps);
    harness_run(harness, 50 * SIM_MILLISECOND);
    harness_assert_violation(wrong, misuse->text);
    assert_false(wrong->device.led);
    harness_assert_no_violation(right);
    assert_true(right->device.led);
    harness_free(harness);
}

static void an_unfed_watchdog_restarts_the_chip(void **state)
{
    (void)state;
    struct harness *harness = harness_new();
    /* 3277 cycles are 0.1 s. The first write to RR feeds the watchdog; the second has the wrong value. */
    const struct step steps[] = {WRITE(WDT_CRV, 3276),
                                 TRIGGER(WDT_TASKS_START),
                                 SPIN_US(50000),
                                 WRITE(WDT_RR, WDT_RR_RR_RELOAD),
                                 SPIN_US(50000),
                                 WRITE(WDT_RR, 1),
                                 {0}};
    struct harness_node *node = script_start(harness, "solum-m3", steps);
    harness_run(harness, 149 * SIM_MILLISECOND);
    harness_assert_no_violation(node);
    assert_true(node->device.led);
    harness_run(harness, 2 * SIM_MILLISECOND);
    harness_assert_violation(node, "watchdog: not fed for 0.1 s");
    assert_int_equal(sim_chip_counts(&node->processor).resets, 1);
    assert_false(node->device.led);
    harness_free(harness);
}

static void bytes_overrun_a_receiver_without_flow_control(void **state)
{
    (void)state;
    struct harness *harness = harness_new();
    struct harness_node *node = script_start(harness, "nrf52dk", (struct step[]){CRYSTAL, UARTE_SET_UP, {0}});
    harness_run(harness, SIM_MILLISECOND);
    /* The FIFO holds four bytes. */
    sim_line_write(&node->from_gateway, harness->clock.now, (const uint8_t *)"four", 4);
    harness_run(harness, SIM_MILLISECOND);
    harness_assert_no_violation(node);
    sim_line_write(&node->from_gateway, harness->clock.now, (const uint8_t *)"5", 1);
    harness_run(harness, SIM_MILLISECOND);
    harness_assert_violation(node, "bytes were lost");
    harness_free(harness);
}

static void blank_flash_does_not_boot(void **state)
{
    (void)state;
    struct harness *harness = harness_new();
    struct sim_board board;
    assert_true(sim_board_parse(&board, "nrf52dk"));
    struct harness_node *node = harness_add(harness, &board, NULL);
    harness_cycle_power(node);
    harness_run(harness, SIM_MILLISECOND);
    harness_assert_violation(node, "no program at address 0");
    harness_free(harness);
}

int main(void)
{
    enum {
        LISTED = sizeof misuses / sizeof *misuses
    };
    struct CMUnitTest tests[3 + LISTED] = {
        cmocka_unit_test(an_unfed_watchdog_restarts_the_chip),
        cmocka_unit_test(bytes_overrun_a_receiver_without_flow_control),
        cmocka_unit_test(blank_flash_does_not_boot),
    };
    for (size_t i = 0; i < LISTED; i++)
        tests[3 + i] =
            (struct CMUnitTest){misuses[i].text, is_a_violation, .initial_state = (void *)&misuses[i]};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
