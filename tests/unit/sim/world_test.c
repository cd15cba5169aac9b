/* The clock, the serial line, the radio medium and the energy account. */
#include "sim/world/energy.h"
#include "sim/world/line.h"
#include "sim/world/medium.h"
#include "tests/unit/support/test.h"

#define TIMERS 200

struct alarm {
    struct sim_timer timer;
    struct sim_clock *clock;
    uint64_t due;
    uint64_t order;
    struct alarm *latest; /* A copy of the one that fired last. */
};

static void on_timer(void *context)
{
    struct alarm *alarm = context;
    assert_int_equal(alarm->clock->now, alarm->due);
    assert_true(alarm->latest->due < alarm->due || alarm->latest->order < alarm->order);
    *alarm->latest = *alarm;
    alarm->due = SIM_NEVER;
}

static void timers_fire_on_time_and_in_order_whatever_is_done_to_them(void **state)
{
    struct sim_clock clock = {0};
    struct alarm alarms[TIMERS], latest = {0};
    uint64_t seed = 1;
    (void)state;
    for (size_t i = 0; i < TIMERS; i++)
        alarms[i] = (struct alarm){{on_timer, &alarms[i], 0}, &clock, SIM_NEVER, 0, &latest};
    for (uint64_t step = 1; step < 20000; step++) {
        struct alarm *alarm = &alarms[test_random_below(&seed, TIMERS)];
        assert_int_equal(sim_timer_due(&clock, &alarm->timer), alarm->due);
        alarm->order = step;
        alarm->due = test_random_below(&seed, 4) ? clock.now + test_random_below(&seed, 100) : SIM_NEVER;
        if (alarm->due == SIM_NEVER)
            sim_timer_stop(&clock, &alarm->timer);
        else
            sim_timer_start(&clock, &alarm->timer, alarm->due);
        sim_clock_run(&clock, clock.now + test_random_below(&seed, 2));
        assert_true(sim_clock_next(&clock) > clock.now);
    }
    sim_clock_run(&clock, clock.now + 100);
    for (size_t i = 0; i < TIMERS; i++)
        assert_int_equal(alarms[i].due, SIM_NEVER);
    sim_clock_release(&clock);
}

static void a_line_carries_a_hundred_bytes_a_millisecond_in_order(void **state)
{
    static struct sim_line line;
    uint8_t sent[SIM_LINE_CAPACITY + 100], received[sizeof sent];
    uint64_t seed = 2;
    (void)state;
    for (size_t i = 0; i < sizeof sent; i++)
        sent[i] = (uint8_t)test_random(&seed);
    assert_int_equal(sim_line_write(&line, 1000, sent, sizeof sent), SIM_LINE_CAPACITY);
    assert_int_equal(sim_line_read(&line, 1009, received, sizeof received), 0);
    assert_int_equal(sim_line_read(&line, 2000, received, sizeof received), 100);
    assert_int_equal(sim_line_write(&line, 2000, sent + SIM_LINE_CAPACITY, 100), 100);
    assert_int_equal(sim_line_arrival(&line, SIM_LINE_CAPACITY), 1000 + sizeof sent * 10);
    assert_int_equal(sim_line_read(&line, SIM_SECOND, received + 100, sizeof received), SIM_LINE_CAPACITY);
    assert_memory_equal(received, sent, sizeof sent);
    assert_int_equal(sim_line_arrival(&line, 1), SIM_NEVER);
}

struct station {
    struct sim_radio radio;
    unsigned intact, damaged;
    struct sim_frame last;
};

struct band {
    struct sim_clock clock;
    struct sim_medium *medium;
    struct station a, b, listener;
};

static void on_frame(void *context, const struct sim_frame *frame, bool intact, int8_t rssi)
{
    struct station *station = context;
    (void)rssi;
    station->intact += intact;
    station->damaged += !intact;
    station->last = *frame;
}

static int open_band(void **state)
{
    struct band *band = calloc(1, sizeof *band);
    assert_non_null(band);
    band->medium = sim_medium_new(&band->clock, 3);
    struct station *stations[] = {&band->a, &band->b, &band->listener};
    for (size_t i = 0; i < 3; i++)
        stations[i]->radio =
            (struct sim_radio){.medium = band->medium, .context = stations[i], .ended = on_frame};
    sim_radio_listen(&band->listener.radio, 24);
    *state = band;
    return 0;
}

static int close_band(void **state)
{
    struct band *band = *state;
    sim_medium_free(band->medium);
    sim_clock_release(&band->clock);
    free(band);
    return 0;
}

/* Sixteen bytes, which take 100 µs. */
static void send_and_wait(struct band *band, struct station *sender, uint8_t channel, uint64_t microseconds)
{
    sim_radio_send(&sender->radio, channel, (const uint8_t *)"0123456789abcdef", 16);
    sim_clock_run(&band->clock, band->clock.now + microseconds);
}

static void a_frame_takes_four_microseconds_a_byte_with_its_overhead(void **state)
{
    struct band *band = *state;
    send_and_wait(band, &band->a, 24, 99);
    assert_int_equal(band->listener.intact, 0);
    sim_clock_run(&band->clock, 100);
    assert_int_equal(band->listener.intact, 1);
    assert_memory_equal(band->listener.last.bytes, "0123456789abcdef", 16);
}

static void frames_collide_only_when_they_overlap_on_one_channel(void **state)
{
    struct band *band = *state;
    send_and_wait(band, &band->a, 24, 99);
    send_and_wait(band, &band->b, 24, 1000);
    assert_int_equal(band->listener.damaged, 1);
    assert_int_equal(sim_medium_totals(band->medium).collided, 2);
    send_and_wait(band, &band->a, 24, 100);
    send_and_wait(band, &band->b, 24, 50);
    send_and_wait(band, &band->a, 49, 1000);
    assert_int_equal(band->listener.intact, 2);
}

static void a_frame_needs_both_radios_on_throughout_in_range_and_set_alike(void **state)
{
    struct band *band = *state;
    send_and_wait(band, &band->a, 24, 1);
    sim_radio_listen(&band->b.radio, 24);
    sim_radio_off(&band->a.radio);
    sim_clock_run(&band->clock, 1000);
    assert_int_equal(band->b.intact + band->b.damaged, 0);
    assert_int_equal(band->listener.damaged, 1);
    band->a.radio.out_of_range = true;
    send_and_wait(band, &band->a, 24, 1000);
    band->b.radio.format = 1;
    band->listener.radio.format = 2;
    send_and_wait(band, &band->b, 24, 1000);
    assert_int_equal(band->listener.intact, 0);
}

static void an_injected_frame_waits_for_a_free_channel(void **state)
{
    struct band *band = *state;
    sim_medium_inject(band->medium, &(struct sim_frame){.start = 50, .channel = 24, .length = 1});
    send_and_wait(band, &band->a, 24, 1000);
    assert_int_equal(band->listener.intact, 2);
    assert_int_equal(band->listener.last.start, 101);
}

/* Sends a frame each millisecond, and counts the lost frames and the unbroken runs of them. */
static void measure_loss(struct band *band, unsigned frames, unsigned *lost, unsigned *runs)
{
    bool was_lost = false;
    *lost = *runs = 0;
    for (unsigned i = 0; i < frames; i++) {
        unsigned before = band->listener.intact;
        send_and_wait(band, &band->a, 24, 1000);
        bool is_lost = band->listener.intact == before;
        *lost += is_lost;
        *runs += is_lost && !was_lost;
        was_lost = is_lost;
    }
}

static void loss_has_the_rate_and_the_bursts_asked_for(void **state)
{
    struct band *band = *state;
    unsigned lost, runs;
    sim_medium_set_interference(band->medium, (struct sim_interference){.loss = 0.2});
    measure_loss(band, 20000, &lost, &runs);
    assert_in_range(lost, 3800, 4200);
    assert_in_range(runs, 3000, 3400);
    sim_medium_set_interference(band->medium, (struct sim_interference){.burst_loss = 0.2, .burst_ms = 50});
    measure_loss(band, 200000, &lost, &runs);
    assert_in_range(lost, 35000, 45000);
    assert_in_range(lost / runs, 45, 55);
}

static void charge_is_current_times_time(void **state)
{
    struct sim_energy energy = {.chip = SIM_NRF52811, .rc_clock = true};
    (void)state;
    sim_energy_add(&energy, SIM_LOAD_RECEIVE, 1000);
    sim_energy_add(&energy, SIM_LOAD_CPU, 1000);
    /* 1.5 µA asleep for 2 s, and 12 mA and 4.2 mA for a millisecond each. */
    assert_float_equal(sim_energy_total_charge(&energy, 2 * SIM_SECOND), 2 * 1.5 + 12 + 4.2, 1e-4);
    energy.dcdc = true;
    energy.rc_clock = false;
    assert_float_equal(sim_energy_total_charge(&energy, 2 * SIM_SECOND), 2 * 1.03 + 6.7 + 2.2, 1e-4);
}

#define radio_test(test) cmocka_unit_test_setup_teardown(test, open_band, close_band)

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(timers_fire_on_time_and_in_order_whatever_is_done_to_them),
        cmocka_unit_test(a_line_carries_a_hundred_bytes_a_millisecond_in_order),
        radio_test(a_frame_takes_four_microseconds_a_byte_with_its_overhead),
        radio_test(frames_collide_only_when_they_overlap_on_one_channel),
        radio_test(a_frame_needs_both_radios_on_throughout_in_range_and_set_alike),
        radio_test(an_injected_frame_waits_for_a_free_channel),
        radio_test(loss_has_the_rate_and_the_bursts_asked_for),
        cmocka_unit_test(charge_is_current_times_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
