#include "sim/store/node.h"

#include <stdlib.h>

#include "sim/host/host.h"
#include "sim/world/memory.h"
#include "sim/world/random.h"

#define WANDER_PERIOD_US (16 * SIM_SECOND) /* The mean time between two changes of a clock's wander. */
#define ACCESS_POINT_OFFSET_PPM 20         /* The tolerance of its 32 MHz crystal. */

/* A tag's clock is off by a fixed offset, which the tag can measure and correct, plus a wander that
 * changes at random, which it cannot. Both are limits in either direction. An nRF52's RC oscillator is
 * within 2% before calibration; the other figures are assumed. */
struct clock_accuracy {
    double offset_ppm, wander_ppm;
};

static const struct clock_accuracy crystal = {40, 10}, rc_oscillator = {20000, 50};

static double random_within(uint64_t *random, double limit)
{
    return (2 * sim_random_fraction(random) - 1) * limit;
}

static void set_drift(struct sim_node *node)
{
    node->device.drift_ppm = node->nominal_drift_ppm + node->wander_ppm + node->clock_step_ppm;
    if (node->running)
        node->processor.reschedule(node->processor.context);
}

static void wander(void *context)
{
    struct sim_node *node = context;
    struct sim_store *store = node->store;
    double limit = node->device.energy.rc_clock ? rc_oscillator.wander_ppm : crystal.wander_ppm;
    node->wander_ppm = random_within(&store->random, limit);
    set_drift(node);
    sim_timer_start(&store->clock, &node->wander_timer,
                    store->clock.now + WANDER_PERIOD_US / 2 + sim_random(&store->random) % WANDER_PERIOD_US);
}

static void on_flash_violation(void *context, const char *text)
{
    struct sim_node *node = context;
    sim_violations_add(&node->device.violations, "%s", text);
}

static void on_cut_timer(void *context)
{
    sim_node_cut_power(context);
}

static void init_tag(struct sim_node *node, const struct sim_node_spec *spec, uint64_t *random)
{
    struct sim_device *device = &node->device;
    uint8_t record[IDENTITY_BYTES];
    node->identity =
        (struct identity){.tag_id = device->id, .panel = spec->panel->code, .channels = AIR_DEFAULT_CHANNELS};
    sim_random_bytes(random, node->identity.key, sizeof node->identity.key);
    node->identity_was_given = spec->identity != NULL;
    if (spec->identity)
        node->identity = *spec->identity;
    identity_write(record, &node->identity);
    flash_model_load(device->flash, IDENTITY_ADDRESS, record, sizeof record);
    device->id = node->identity.tag_id;
    device->panel = sim_panel_new(spec->panel->id, &device->violations);
    sim_panel_conditions(device->panel)->fast_refresh = node->store->options.fast_refresh;
    /* -45 to -79 dBm: all in good range. */
    device->radio.rssi = (int8_t)(-45 - (int)(sim_random(random) % 35));
    node->nominal_drift_ppm =
        random_within(random, spec->rc_clock ? rc_oscillator.offset_ppm : crystal.offset_ppm);
    wander(node);
}

static void init_access_point(struct sim_node *node, uint64_t *random)
{
    sim_random_bytes(random, node->link_key, sizeof node->link_key);
    node->device.radio.rssi = -30; /* Stronger than any tag, so that the tag's figure decides. */
    node->nominal_drift_ppm = random_within(random, ACCESS_POINT_OFFSET_PPM);
    set_drift(node);
}

static bool make_processor(struct sim_node *node, const struct sim_node_spec *spec)
{
    if (spec->make)
        return spec->make(&node->processor, &node->device, spec->make_context);
    if (!spec->panel)
        node->processor = host_access_point_new(&node->device);
    else
        node->processor = spec->wired ? host_wired_tag_new(&node->device) : host_tag_new(&node->device);
    return true;
}

struct sim_node *node_new(struct sim_store *store, const struct sim_node_spec *spec, uint64_t random)
{
    static const uint32_t flash_kb[] = {[SIM_NRF52811] = 192, [SIM_NRF52832] = 512, [SIM_NRF52840] = 1024};
    struct flash_model *flash =
        flash_model_new(0, spec->flash_bytes ? spec->flash_bytes : flash_kb[spec->chip] * 1024);
    if (!flash)
        return NULL;
    struct sim_node *node = sim_allocate(1, sizeof *node);
    node->store = store;
    node->panel = spec->panel;
    node->wander_timer = (struct sim_timer){.fire = wander, .context = node};
    node->cut_timer = (struct sim_timer){.fire = on_cut_timer, .context = node};
    node->device = (struct sim_device){
        .clock = &store->clock,
        .radio = {.medium = store->medium},
        .flash = flash,
        .id = sim_random(&random),
        .random = sim_random(&store->random),
        .celsius = 20, /* Room temperature, and a fresh coin cell. */
        .battery_millivolts = 3000,
        .energy = {.chip = spec->chip, .dcdc = !spec->ldo, .rc_clock = spec->rc_clock},
    };
    flash_model_on_violation(flash, on_flash_violation, node);
    if (spec->wired || !spec->panel) {
        node->device.to_gateway = sim_allocate(1, sizeof(struct sim_line));
        node->device.from_gateway = sim_allocate(1, sizeof(struct sim_line));
    }
    if (spec->panel)
        init_tag(node, spec, &random);
    else
        init_access_point(node, &random);
    if (make_processor(node, spec))
        return node;
    node->processor = (struct sim_processor){0};
    node_free(node);
    return NULL;
}

void node_free(struct sim_node *node)
{
    if (node->processor.free) {
        sim_node_switch(node, false);
        node->processor.free(node->processor.context);
    }
    sim_timer_stop(&node->store->clock, &node->wander_timer);
    sim_timer_stop(&node->store->clock, &node->cut_timer);
    sim_panel_free(node->device.panel);
    flash_model_free(node->device.flash);
    free(node->device.to_gateway);
    free(node->device.from_gateway);
    sim_violations_clear(&node->device.violations);
    free(node);
}

static void set_running(struct sim_node *node, bool running)
{
    struct sim_device *device = &node->device;
    if (node->running == running)
        return;
    node->earlier_running_us = sim_node_running_us(node);
    node->running_since = device->clock->now;
    node->running = running;
    if (device->from_gateway)
        sim_line_clear(device->from_gateway);
    if (running && flash_model_is_cut(device->flash))
        flash_model_power_on(device->flash);
    (running ? node->processor.power_on : node->processor.power_off)(node->processor.context);
}

void sim_node_switch(struct sim_node *node, bool on)
{
    node->switched_on = on;
    bool held = node->store->tags_held && !node->device.to_gateway;
    set_running(node, on && !held && node->device.battery_millivolts >= SIM_DEAD_BATTERY_MV);
}

void sim_node_cut_power(struct sim_node *node)
{
    node->power_cuts++;
    set_running(node, false);
    sim_node_switch(node, node->switched_on);
}

/* The flash model calls this from inside the processor's step, where it cannot be switched off. A timer
 * does that just afterwards. */
static void on_flash_cut(void *context)
{
    struct sim_node *node = context;
    sim_timer_start(&node->store->clock, &node->cut_timer, node->store->clock.now);
}

void sim_node_plan_power_cut(struct sim_node *node, uint64_t flash_operations)
{
    flash_model_plan_cut(node->device.flash, flash_operations, sim_random(&node->store->random), on_flash_cut,
                         node);
}

void sim_node_press_button(struct sim_node *node)
{
    if (node->running)
        node->processor.press_button(node->processor.context);
}

void sim_node_set_celsius(struct sim_node *tag, double celsius)
{
    tag->device.celsius = celsius;
    sim_panel_conditions(tag->device.panel)->celsius = celsius;
}

void sim_node_set_battery(struct sim_node *tag, uint16_t millivolts)
{
    tag->device.battery_millivolts = millivolts;
    sim_panel_conditions(tag->device.panel)->millivolts = millivolts;
    sim_node_switch(tag, tag->switched_on);
}

void sim_node_set_busy_stuck(struct sim_node *tag, bool stuck)
{
    sim_panel_conditions(tag->device.panel)->busy_stuck = stuck;
    if (tag->running)
        tag->processor.reschedule(tag->processor.context);
}

void sim_node_set_clock_step(struct sim_node *node, double ppm)
{
    node->clock_step_ppm = ppm;
    set_drift(node);
}

uint64_t sim_node_running_us(const struct sim_node *node)
{
    return node->earlier_running_us + (node->running ? node->store->clock.now - node->running_since : 0);
}

double sim_node_charge(const struct sim_node *tag)
{
    return sim_energy_total_charge(&tag->device.energy, sim_node_running_us(tag)) +
           sim_panel_record(tag->device.panel, tag->store->clock.now).charge_uc;
}
