/* The built images on emulated chips: each part of the nRF52 port, seen from outside. */
#include <stdio.h>
#include <string.h>

#include "proto/air/frame.h"
#include "sim/chip/chip.h"
#include "tagfw/hal/action.h"
#include "tests/unit/chip/emulated_store.h"
#include "tests/unit/chip/harness.h"
#include "tests/unit/chip/images.h"

#define ACCESS_POINT "ap-nrf52840dk.elf"
#define SOLUM "tag-solum-m3.elf"
#define COUNT(array) (sizeof(array) / sizeof *(array))

static const char *const tags[] = {
    SOLUM,
    "tag-nrf52dk.elf",
    "tag-nrf52840dk.elf",
    "wired-tag-nrf52dk.elf",
    "wired-tag-nrf52840dk.elf",
    "solum-m3+three-wire/tag-solum-m3.elf",
    "solum-m3+crystal+dcdc/tag-solum-m3.elf",
};

/* The image's stack bound from the build's size report: the last figure but one on its line. */
static unsigned long stack_bound(const char *elf)
{
    FILE *report = fopen(images_path("sizes.txt"), "r");
    assert_non_null(report);
    char line[200], bound[16] = "0";
    while (fgets(line, sizeof line, report)) {
        if (strncmp(line, elf, strlen(elf)) == 0)
            assert_int_equal(sscanf(line, "%*s %*s / %*s %*s / %*s %15s", bound), 1);
    }
    fclose(report);
    return strtoul(bound, NULL, 10);
}

static void assert_stack_within_bound(const struct sim_node *node, const char *elf)
{
    assert_in_range(sim_chip_stack_used(&node->processor), 100, stack_bound(elf));
}

static void every_tag_image_shows_a_picture(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT(tags); i++) {
        struct fake_gateway *gateway = emulated_store_of_one(i, ACCESS_POINT, tags[i], SMALL_PANEL);
        test_store_send_picture(gateway, gateway->contacts, 1, 0);
        emulated_store_assert_shown(gateway, gateway->contacts, 1);
        assert_stack_within_bound(gateway->contacts->tag, tags[i]);
        assert_int_equal(sim_chip_counts(&gateway->contacts->tag->processor).resets, 0);
        emulated_store_close(gateway);
    }
}

static void every_board_has_its_sensors_led_and_button(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT(tags); i++) {
        struct fake_gateway *gateway = emulated_store_of_one(i, NULL, tags[i], SMALL_PANEL);
        struct fake_gateway_contact *contact = gateway->contacts;
        sim_node_set_battery(contact->tag, 2750);
        sim_node_set_celsius(contact->tag, -7.25);
        struct air_status status = test_store_poll_status(gateway, contact);
        assert_in_range(status.battery_mv, 2748, 2752);
        assert_int_equal(status.celsius, -7);
        if (!contact->tag->device.to_gateway)
            assert_in_range(-status.rssi, 20, 95);

        uint64_t last_blink = contact->tag->device.led_changed;
        fake_gateway_send(gateway, contact, &(struct air_command){.kind = AIR_LOCATE, .seconds = 2}, 0);
        fake_gateway_run(gateway, 10 * SIM_SECOND);
        assert_true(contact->tag->device.led_changed > last_blink);
        assert_false(contact->tag->device.led);

        uint32_t statuses = contact->statuses;
        sim_node_press_button(contact->tag);
        for (int waited = 0; contact->statuses == statuses;
             waited++, fake_gateway_run(gateway, 10 * SIM_MILLISECOND))
            assert_in_range(waited, 0, 300);
        assert_true(contact->status.flags & AIR_BUTTON);
        emulated_store_close(gateway);
    }
}

/* Uses the UC8179, from which the driver reads the most: its status, temperature, supply and glass. */
static void the_panel_is_read_over_four_wires_and_three(void **state)
{
    (void)state;
    static const char *const builds[] = {SOLUM, "solum-m3+three-wire/tag-solum-m3.elf"};
    for (size_t i = 0; i < COUNT(builds); i++) {
        struct fake_gateway *gateway = emulated_store_of_one(i, NULL, builds[i], "hink-e075a41");
        struct sim_panel_conditions *panel = sim_panel_conditions(gateway->contacts->tag->device.panel);
        panel->celsius = 45; /* Over the panel's 40 °C. The chip stays at 20. */
        test_store_send_picture(gateway, gateway->contacts, 1, 0);
        assert_int_equal(test_store_poll_status(gateway, gateway->contacts).refresh_error, AIR_TOO_HOT);
        panel->celsius = 20;
        fake_gateway_send(gateway, gateway->contacts, &(struct air_command){.kind = AIR_REFRESH}, 0);
        emulated_store_assert_shown(gateway, gateway->contacts, 1);
        assert_stack_within_bound(gateway->contacts->tag, builds[i]);
        emulated_store_close(gateway);
    }
}

static void a_stuck_busy_line_is_reported_without_a_watchdog_reset(void **state)
{
    (void)state;
    struct fake_gateway *gateway = emulated_store_of_one(1, NULL, "tag-nrf52dk.elf", SMALL_PANEL);
    test_store_send_picture(gateway, gateway->contacts, 1, 0);
    for (int waited = 0; !test_store_panel(gateway->contacts).refreshing;
         waited++, fake_gateway_run(gateway, SIM_SECOND / 10))
        assert_in_range(waited, 0, 100);
    sim_node_set_busy_stuck(gateway->contacts->tag, true);
    fake_gateway_run(gateway, 3 * SIM_MINUTE);
    assert_int_equal(test_store_poll_status(gateway, gateway->contacts).refresh_error, AIR_STUCK_BUSY);
    emulated_store_close(gateway);
}

/* The RTC's counter wraps after 512 s, and without an access point a sleep outlasts the watchdog's period. */
static void a_tag_keeps_time_through_long_sleeps(void **state)
{
    (void)state;
    struct fake_gateway *gateway = emulated_store_of_one(2, NULL, SOLUM, SMALL_PANEL);
    struct fake_gateway_contact *contact = gateway->contacts;
    uint32_t joins = contact->joins_heard;
    fake_gateway_run(gateway, 9 * SIM_MINUTE);
    sim_node_set_clock_step(contact->tag, 500);
    fake_gateway_run(gateway, SIM_MINUTE);
    test_store_poll_status(gateway, contact);
    assert_int_equal(contact->joins_heard, joins);

    contact->tag->device.radio.out_of_range = true;
    fake_gateway_run(gateway, 20 * SIM_MINUTE);
    contact->tag->device.radio.out_of_range = false;
    fake_gateway_run(gateway, 5 * SIM_MINUTE);
    assert_true(contact->joins_heard > joins);
    assert_int_equal(sim_chip_counts(&contact->tag->processor).resets, 0);
    emulated_store_close(gateway);
}

static void a_chip_that_is_partly_flashed_waits_asleep(void **state)
{
    (void)state;
    static const char *const flashed_so_far[] = {"boot-solum-m3.elf", SOLUM};
    for (size_t i = 0; i < COUNT(flashed_so_far); i++) {
        struct sim_firmware firmware = images_read(flashed_so_far[i]);
        struct harness *harness = harness_new();
        struct harness_node *node = harness_add(harness, &firmware.board, SMALL_PANEL);
        char error[SIM_FIRMWARE_ERROR_BYTES];
        assert_true(
            sim_firmware_install(&firmware, images_path(flashed_so_far[i]), node->device.flash, error));
        harness_cycle_power(node);
        harness_run(harness, 10 * SIM_MINUTE);
        harness_assert_no_violation(node);
        /* 2 µA for 600 s. */
        assert_in_range(sim_energy_total_charge(&node->device.energy, harness->clock.now), 0, 2 * 600);
        harness_free(harness);
        sim_firmware_release(&firmware);
    }
}

/* A radio that hears everything on the access point's channel, and asserts that each frame is on time. */
struct monitor {
    struct sim_radio radio;
    double slot_us;
    uint64_t first_beacon, data_ended;
    unsigned beacons, data, acks;
};

static void monitor_frame(void *context, const struct sim_frame *frame, bool intact, int8_t rssi)
{
    (void)intact, (void)rssi;
    struct monitor *monitor = context;
    enum air_frame_type type = air_frame_type(frame->bytes, frame->length);
    if (type == AIR_BEACON) {
        if (monitor->beacons == 0)
            monitor->first_beacon = frame->start;
        uint64_t due = monitor->first_beacon + (uint64_t)(monitor->beacons++ * monitor->slot_us);
        assert_in_range(frame->start, due - ACTION_JITTER_US, due + ACTION_JITTER_US);
    } else if (type == AIR_DATA) {
        monitor->data++;
        monitor->data_ended = frame->start + sim_air_time(frame->length);
    } else if (type == AIR_ACK) {
        monitor->acks++;
        assert_in_range(frame->start - monitor->data_ended, AIR_TURNAROUND_US - 2 * ACTION_JITTER_US,
                        AIR_TURNAROUND_US + 2 * ACTION_JITTER_US);
    }
}

static void start_monitor(struct monitor *monitor, struct sim_store *store)
{
    static const uint8_t channels[] = AIR_DEFAULT_CHANNELS;
    *monitor = (struct monitor){
        .radio = {.medium = store->medium, .context = monitor, .ended = monitor_frame},
        .slot_us = AIR_SLOT_US / (1 + store->access_points.items[0]->device.drift_ppm / 1e6),
    };
    sim_radio_listen(&monitor->radio, channels[0]);
}

static void the_slowest_chip_acknowledges_every_fragment_in_time(void **state)
{
    (void)state;
    struct fake_gateway *gateway = emulated_store_of_one(3, ACCESS_POINT, SOLUM, SMALL_PANEL);
    static const uint8_t part[AIR_PART_BYTES];
    struct monitor monitor;
    start_monitor(&monitor, gateway->store);
    for (int i = 0; i < 10; i++) {
        const struct air_command longest = {
            .kind = AIR_FIRMWARE, .total = 2 * sizeof part, .part = part, .part_length = sizeof part};
        fake_gateway_send(gateway, gateway->contacts, &longest, 0);
        fake_gateway_run(gateway, 3 * SIM_SECOND);
    }
    assert_int_equal(monitor.data, 10 * AIR_MAX_FRAGMENTS);
    assert_int_equal(monitor.acks, monitor.data);
    sim_radio_off(&monitor.radio);
    emulated_store_close(gateway);
}

static void beacons_stay_on_time_with_a_full_serial_line(void **state)
{
    (void)state;
    enum {
        TAGS = 400
    };
    images_path(ACCESS_POINT);
    struct sim_store *store = sim_store_new((struct sim_store_options){.seed = 4});
    struct sim_node *access_point = emulated_store_add(store, ACCESS_POINT, NULL);
    for (int i = 0; i < TAGS; i++)
        sim_store_add_tag(store, &(struct sim_node_spec){.panel = panel_by_id(SMALL_PANEL)});
    struct fake_gateway *gateway = fake_gateway_new(store);
    assert_true(fake_gateway_await_joins(gateway, SIM_MINUTE) != SIM_NEVER);
    fake_gateway_run(gateway, 5 * SIM_SECOND);

    struct monitor monitor;
    start_monitor(&monitor, store);
    static const uint8_t part[200];
    for (int i = 0; i < TAGS; i++) {
        const struct air_command command = {
            .kind = AIR_FIRMWARE, .total = sizeof part, .part = part, .part_length = sizeof part};
        fake_gateway_send(gateway, &gateway->contacts[i], &command, 1);
    }
    fake_gateway_run(gateway, 5 * SIM_SECOND);
    assert_int_equal(monitor.data, TAGS);
    assert_int_equal(monitor.acks, TAGS);
    assert_in_range(monitor.beacons, 159, 161); /* 32 slots a second. */
    assert_stack_within_bound(access_point, ACCESS_POINT);
    sim_radio_off(&monitor.radio);
    emulated_store_close(gateway);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_tag_image_shows_a_picture),
        cmocka_unit_test(every_board_has_its_sensors_led_and_button),
        cmocka_unit_test(the_panel_is_read_over_four_wires_and_three),
        cmocka_unit_test(a_stuck_busy_line_is_reported_without_a_watchdog_reset),
        cmocka_unit_test(a_tag_keeps_time_through_long_sleeps),
        cmocka_unit_test(a_chip_that_is_partly_flashed_waits_asleep),
        cmocka_unit_test(the_slowest_chip_acknowledges_every_fragment_in_time),
        cmocka_unit_test(beacons_stay_on_time_with_a_full_serial_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
