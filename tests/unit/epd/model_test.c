/* Each violation that the controller models record, provoked by one change to a correct sequence. */
#include "tests/unit/epd/harness.h"

#define SMALL "hink-e0154a139"
#define UC "hink-e075a41"
#define FOUR "epd-7in3-g"

#define AWAKE "ON | DELAY 10 | RESET | WAIT | "
#define SMALL_SET_UP AWAKE "C 01 97 00 00 | C 44 00 12 | C 45 00 00 97 00 | C 21 40 80 | C 18 80 | "
#define SMALL_LOADED SMALL_SET_UP "C 24 | FILL 2888 0f | "
#define SMALL_REFRESHING SMALL_LOADED "C 22 f7 | C 20 | "
#define UC_SET_UP AWAKE "C 00 1f | C 61 03 20 01 e0 | "
#define UC_LOADED UC_SET_UP "C 13 | FILL 48000 0f | "

struct script {
    const char *name, *panel, *trace, *violations;
};

static struct script scripts[] = {
    {"a right SSD refresh", SMALL, SMALL_REFRESHING "WAIT | C 10 03", ""},
    {"a right UC refresh", UC, UC_LOADED "C 04 | WAIT | C 12 | WAIT | C 02 | WAIT | C 07 a5", ""},

    {"SSD command while busy", SMALL, SMALL_REFRESHING "DELAY 3000 | C 10 03", "busy"},
    {"UC command while busy", UC, AWAKE "C 04 | DELAY 100 | C 00 1f", "busy"},
    {"data while busy", SMALL, SMALL_REFRESHING "D 00", "busy"},
    {"read while busy", UC, AWAKE "C 40 | READ", "busy"},
    {"SSD command while asleep", SMALL, AWAKE "C 10 01 | C 12", "asleep"},
    {"UC command while asleep", UC, AWAKE "C 07 a5 | C 04", "asleep"},
    {"four-ink command while asleep", FOUR, AWAKE "C 07 a5 | C 01 3f", "asleep"},
    {"a wrong check code is no sleep", UC, AWAKE "C 07 00 | C 04", ""},
    {"a reset ends sleep", SMALL, AWAKE "C 10 01 | RESET | WAIT | C 12", ""},

    {"SSD refresh without the booster", SMALL, SMALL_LOADED "C 22 b7 | C 20", "power"},
    {"UC refresh without the booster", UC, UC_LOADED "C 12", "power"},
    {"four-ink refresh without the booster", FOUR, AWAKE "C 12 01", "power"},
    {"supply check without the booster", SMALL, AWAKE "C 15 04", "power"},
    {"sleep with the booster on", UC, AWAKE "C 04 | WAIT | C 07 a5", "power"},
    {"traffic with the supply off", SMALL, "C 12", "power"},

    {"SSD refresh with one byte unwritten", SMALL, SMALL_SET_UP "C 24 | FILL 2887 0f | C 22 f7 | C 20",
     "unwritten"},
    {"UC refresh with one byte unwritten", UC, UC_SET_UP "C 13 | FILL 47999 0f | C 04 | WAIT | C 12",
     "unwritten"},
    {"refresh with the red plane unwritten", "bwr-4in2",
     AWAKE "C 18 80 | C 24 | FILL 15000 ff | C 22 f7 | C 20", "unwritten"},
    {"refresh after the supply was off", SMALL, SMALL_LOADED "OFF | " SMALL_SET_UP "C 22 f7 | C 20",
     "unwritten"},
    {"refresh after deep sleep mode 2", SMALL, SMALL_LOADED "C 10 03 | " SMALL_SET_UP "C 22 f7 | C 20",
     "unwritten"},
    {"deep sleep mode 1 keeps the RAM", SMALL, SMALL_LOADED "C 10 01 | " SMALL_SET_UP "C 22 f7 | C 20", ""},

    {"SSD write past the last column", SMALL, AWAKE "C 44 00 16 | C 24 | FILL 23 00", "address"},
    {"SSD window past the last row", SMALL, AWAKE "C 45 00 00 28 01", "address"},
    {"UC write past the picture", UC, UC_LOADED "D 00", "address"},
    {"four-ink write past the picture", FOUR, AWAKE "C 10 | FILL 96001 55", "address"},

    {"SSD OTP programming", SMALL, AWAKE "C 08 | C 2a | C 30 | C 36 | C 39 03", "otp otp otp otp otp"},
    {"UC OTP programming", UC, AWAKE "C a0 | C a1", "otp otp"},
    {"a waveform or VCOM of our own", SMALL, AWAKE "C 32 00 00 | C 2c 36", "waveform waveform"},
    {"refresh with no waveform loaded", SMALL, SMALL_LOADED "C 22 c7 | C 20", "waveform"},
    {"the external sensor", SMALL, AWAKE "C 22 b1 | C 20", "sensor"},

    {"no reset after power-up", SMALL, "ON | DELAY 20 | C 12", "reset"},
    {"a reset too soon after power-up", SMALL, "ON | RESET | DELAY 20 | C 12", "reset"},
    {"a command too soon after a reset", SMALL, "ON | DELAY 10 | RESET | C 12", "reset"},
    {"an unknown command", SMALL, AWAKE "C 99 00", "command"},
    {"a detector that the SSD1683 does not list", "hink-e042a90", AWAKE "C 2f", "command"},
    {"a parameter too many", SMALL, AWAKE "C 11 03 00", "parameter"},
    {"an X counter in pixels", SMALL, AWAKE "C 4e 08 00", "parameter"},
    {"a read with no question", SMALL, AWAKE "C 11 03 | READ", "read"},
    {"a read of the four-ink controller", FOUR, AWAKE "C 01 3f | READ", "read"},

    {"SSD gates left at their default", SMALL, SMALL_LOADED "C 01 27 01 | C 22 f7 | C 20", "set-up"},
    {"UC resolution left at its default", UC, AWAKE "C 00 1f | C 13 | FILL 48000 00 | C 04 | WAIT | C 12",
     "set-up"},
    {"UC in the wrong ink mode", UC, UC_LOADED "C 10 | FILL 48000 00 | C 00 0f | C 04 | WAIT | C 12",
     "set-up"},
    {"UC window one byte wide", UC, UC_LOADED "C 91 | C 90 00 00 00 07 00 00 00 09 01 | C 04 | WAIT | C 12",
     "set-up"},
    {"four-ink power without the set-up", FOUR, AWAKE "C 04", "set-up"},

    {"partial refresh from a wrong old picture", SMALL,
     SMALL_LOADED "C 26 | FILL 2888 00 | C 21 00 80 | C 22 ff | C 20", "partial"},
    {"partial refresh of glass that has none", "bwr-4in2",
     AWAKE "C 18 80 | C 47 f7 | WAIT | C 46 f7 | WAIT | C 22 ff | C 20", "partial"},
};

static void plays_script(void **state)
{
    const struct script *script = *state;
    struct harness *harness = harness_new(script->panel);
    harness_play(harness, script->trace);
    harness_expect_violations(harness, script->violations);
    harness_free(harness);
}

static void refresh_outside_the_glass_or_supply_limits(void **state)
{
    static const struct {
        struct sim_panel_conditions conditions;
        const char *violations;
    } cases[] = {
        {{.celsius = -0.5, .millivolts = 3000}, "temperature"},
        {{.celsius = 51, .millivolts = 3000}, "temperature"},
        {{.celsius = 50, .millivolts = 2499}, "supply"},
    };
    (void)state;
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        struct harness *harness = harness_new(SMALL);
        *harness_conditions(harness) = cases[i].conditions;
        harness_play(harness, SMALL_REFRESHING);
        harness_expect_violations(harness, cases[i].violations);
        harness_free(harness);
    }
}

static void too_fast_a_clock(void **state)
{
    struct harness *harness = harness_new(SMALL);
    struct sim_panel *panel = harness->device.panel;
    uint8_t reply[2];
    (void)state;
    harness_play(harness, AWAKE "C 1b");
    sim_panel_read(panel, 0, 2500000, reply, 1);
    sim_panel_write(panel, 0, 12500000, false, (uint8_t[]){0x1B}, 1);
    harness_expect_violations(harness, "");
    sim_panel_read(panel, 0, 4000000, reply, 1);
    sim_panel_write(panel, 0, 16000000, false, (uint8_t[]){0x1B}, 1);
    harness_expect_violations(harness, "clock clock");
    harness_free(harness);
}

static void misused_pins(void **state)
{
    struct harness *harness = harness_new(SMALL);
    struct sim_panel *panel = harness->device.panel;
    uint8_t reply;
    (void)state;
    harness_play(harness, AWAKE "C 1b");
    sim_panel_set_cs(panel, 0, true);
    sim_panel_write(panel, 0, 1000000, false, (uint8_t[]){0x12}, 1);
    sim_panel_set_cs(panel, 0, false);
    sim_panel_read(panel, 0, 1000000, &reply, 1); /* CS has risen since the command. */
    sim_panel_set_reset(panel, SIM_SECOND, false);
    sim_panel_set_reset(panel, SIM_SECOND + 199, true); /* The shortest allowed pulse is 200 µs. */
    harness_expect_violations(harness, "select read reset");
    harness_free(harness);
}

static void three_wires_carry_words_of_nine_bits(void **state)
{
    struct harness *harness = harness_new(SMALL);
    struct sim_panel *panel = harness->device.panel;
    uint8_t reply[2];
    (void)state;
    harness_conditions(harness)->three_wire = true;
    harness_play(harness, AWAKE);
    sim_panel_set_cs(panel, 0, false);
    /* As nine-bit words: command 1A, data E7, data 40, and five bits that are dropped when CS rises. */
    sim_panel_write(panel, 0, 1000000, false, (uint8_t[]){0x0D, 0x79, 0xE8, 0x1F}, 4);
    sim_panel_set_cs(panel, 0, true);
    sim_panel_set_cs(panel, 0, false);
    for (int bit = 9; bit >= 0; bit--)
        sim_panel_write_bit(panel, 0, 1000000, false, (0x1B << 1 | 1) >> bit & 1);
    sim_panel_read(panel, 0, 1000000, reply, 2);
    assert_memory_equal(reply, "\xE7\x40", 2);
    harness_expect_violations(harness, "");
    harness_free(harness);
}

static void glass_changes_only_when_the_refresh_ends(void **state)
{
    struct harness *harness = harness_new(SMALL);
    (void)state;
    /* This panel's refresh takes 3500 ms. */
    harness_play(harness, SMALL_REFRESHING "DELAY 3499");
    assert_true(harness_record(harness).refreshing);
    assert_int_equal(bitmap_ink(harness_glass(harness), 0, 0), INK_WHITE);
    harness_play(harness, "DELAY 2");
    assert_int_equal(harness_record(harness).refreshes, 1);
    assert_int_equal(bitmap_ink(harness_glass(harness), 0, 0), INK_BLACK);
    harness_free(harness);
}

static void a_refresh_cut_short_shows_neither_picture_until_a_full_one(void **state)
{
    static const char *const cuts[] = {"OFF", "RESET"};
    (void)state;
    for (size_t i = 0; i < 2; i++) {
        struct harness *harness = harness_new(SMALL), *untouched = harness_new(SMALL),
                       *finished = harness_new(SMALL);
        harness_play(finished, SMALL_REFRESHING "WAIT");
        harness_play(harness, SMALL_REFRESHING "DELAY 3400");
        harness_play(harness, cuts[i]);
        harness_play(harness, "DELAY 1000");
        assert_true(harness_record(harness).spoiled);
        assert_int_equal(harness_record(harness).refreshes, 0);
        assert_int_not_equal(differing_pixels(harness_glass(harness), harness_glass(untouched)), 0);
        assert_int_not_equal(differing_pixels(harness_glass(harness), harness_glass(finished)), 0);
        harness_play(harness, SMALL_REFRESHING "WAIT");
        assert_false(harness_record(harness).spoiled);
        assert_int_equal(differing_pixels(harness_glass(harness), harness_glass(finished)), 0);
        harness_free(harness);
        harness_free(untouched);
        harness_free(finished);
    }
}

static void freezer_glass_is_slow_and_costly_in_the_cold(void **state)
{
    (void)state;
    for (int fast = 0; fast < 2; fast++) {
        struct harness *harness = harness_new("hink-e042a90");
        harness_conditions(harness)->celsius = -25;
        harness_conditions(harness)->fast_refresh = fast;
        assert_int_equal(harness_show(harness, panel_by_id("hink-e042a90"), NULL, NULL), EPD_OK);
        struct sim_panel_record record = harness_record(harness);
        assert_int_equal(record.refresh_ended - record.refresh_started, fast ? 500000 : 50000000);
        assert_in_range(record.charge_uc, 300000, 301000);
        harness_free(harness);
    }
}

/* Whatever comes over the bus, the model must record violations and never access memory out of bounds. */
static void random_traffic_is_survived(void **state)
{
    static const uint8_t codes[] = {0x00, 0x01, 0x02, 0x04, 0x10, 0x11, 0x12, 0x13, 0x15, 0x20, 0x21, 0x22,
                                    0x24, 0x26, 0x40, 0x44, 0x45, 0x4E, 0x4F, 0x50, 0x61, 0x90, 0x91};
    uint64_t seed = 1;
    (void)state;
    for (size_t i = 0; i < panel_count(); i++) {
        struct harness *harness = harness_new(panel_at(i)->id);
        for (int step = 0; step < (test_is_full() ? 20000 : 500); step++) {
            char event[64];
            snprintf(event, sizeof event, "C %02x", codes[test_random_below(&seed, sizeof codes)]);
            harness_play(harness, step % 50 ? event : AWAKE);
            for (uint32_t left = step % 50 ? test_random_below(&seed, 10) : 0; left > 0; left--)
                harness->model_bus.write(&harness->runner, true, &(uint8_t){(uint8_t)test_random(&seed)}, 1);
            harness->runner.time += test_random_below(&seed, 30) * SIM_SECOND;
        }
        assert_int_equal(harness->device.violations.kept, SIM_VIOLATIONS_KEPT);
        harness_free(harness);
    }
}

int main(void)
{
    enum {
        OWN = 8,
        SCRIPTS = sizeof scripts / sizeof scripts[0]
    };
    struct CMUnitTest tests[OWN + SCRIPTS] = {
        cmocka_unit_test(refresh_outside_the_glass_or_supply_limits),
        cmocka_unit_test(too_fast_a_clock),
        cmocka_unit_test(misused_pins),
        cmocka_unit_test(three_wires_carry_words_of_nine_bits),
        cmocka_unit_test(glass_changes_only_when_the_refresh_ends),
        cmocka_unit_test(a_refresh_cut_short_shows_neither_picture_until_a_full_one),
        cmocka_unit_test(freezer_glass_is_slow_and_costly_in_the_cold),
        cmocka_unit_test(random_traffic_is_survived),
    };
    for (size_t i = 0; i < SCRIPTS; i++)
        tests[OWN + i] = (struct CMUnitTest){scripts[i].name, plays_script, NULL, NULL, &scripts[i]};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
