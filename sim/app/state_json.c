#include "sim/app/state_json.h"

#include <math.h>
#include <time.h>

#include "server/base/device_id.h"

/* A blinking LED is dark nearly all the time, so a client that polls would miss it. The API shows it as
 * lit for this long after each blink. */
#define LED_VISIBLE_US (1500 * SIM_MILLISECOND)

static json_t *count(uint64_t value)
{
    return json_integer((json_int_t)value);
}

/* Rounded to two decimals. */
static json_t *charge(double microcoulombs)
{
    return json_real(round(microcoulombs * 100) / 100);
}

/* A virtual time as an RFC 3339 text, always with milliseconds. Time 0 means never, and gives null. */
static json_t *instant(const struct simulator *simulator, uint64_t time)
{
    uint64_t since_epoch = simulator->started_epoch + time;
    time_t seconds = (time_t)(since_epoch / SIM_SECOND);
    struct tm fields;
    char text[32];
    if (time == 0)
        return json_null();
    strftime(text, sizeof text, "%FT%T", gmtime_r(&seconds, &fields));
    return json_sprintf("%s.%03uZ", text, (unsigned)(since_epoch / SIM_MILLISECOND % 1000));
}

static json_t *violations(const struct sim_violations *recorded)
{
    json_t *list = json_array();
    for (size_t i = 0; i < recorded->kept; i++)
        json_array_append_new(list, json_string(recorded->messages[i]));
    if (recorded->total > recorded->kept)
        json_array_append_new(list, json_sprintf("and %zu more", recorded->total - recorded->kept));
    return list;
}

static void put(json_t *object, const char *key, json_t *value)
{
    json_object_set_new_nocheck(object, key, value);
}

static json_t *node_json(const struct sim_node *node)
{
    json_t *object = json_object();
    put(object, "id", device_id_json(node->device.id));
    put(object, "powered", json_boolean(node->switched_on));
    put(object, "power_cuts", count(node->power_cuts));
    put(object, "in_range", json_boolean(!node->device.radio.out_of_range));
    put(object, "clock_step_ppm", json_real(node->clock_step_ppm));
    put(object, "violations", violations(&node->device.violations));
    return object;
}

static json_t *awake_json(const struct sim_energy *energy)
{
    json_t *object = json_object();
    for (enum sim_load load = 0; load < SIM_LOAD_COUNT; load++)
        put(object, sim_load_name(load), count(energy->microseconds[load]));
    return object;
}

json_t *tag_json(const struct simulator *simulator, const struct sim_node *tag)
{
    const struct sim_device *device = &tag->device;
    const struct sim_panel_conditions *conditions = sim_panel_conditions(device->panel);
    uint64_t now = simulator->store->clock.now;
    struct sim_panel_record record = sim_panel_record(device->panel, now);
    struct flash_counts flash = flash_model_counts(device->flash);
    bool led = device->led || (device->led_changed && device->led_changed + LED_VISIBLE_US > now);
    json_t *object = node_json(tag);
    put(object, "panel", json_string(tag->panel->id));
    put(object, "refreshes", count(record.refreshes));
    put(object, "partial_refreshes", count(record.partial_refreshes));
    put(object, "refreshing", json_boolean(record.refreshing));
    put(object, "spoiled", json_boolean(record.spoiled));
    put(object, "refresh_started_at", instant(simulator, record.refresh_started));
    put(object, "refresh_ended_at", instant(simulator, record.refresh_ended));
    put(object, "led", json_boolean(led));
    put(object, "air_bytes_down", count(tag->air_bytes_down));
    put(object, "air_bytes_up", count(tag->air_bytes_up));
    put(object, "charge_uc", charge(sim_node_charge(tag)));
    put(object, "panel_charge_uc", charge(record.charge_uc));
    put(object, "running_ms", count(sim_node_running_us(tag) / SIM_MILLISECOND));
    put(object, "awake_us", awake_json(&device->energy));
    put(object, "flash_operations", count(flash.words + flash.erases));
    put(object, "clock", json_string(device->energy.rc_clock ? "rc" : "crystal"));
    put(object, "temperature_c", json_real(device->celsius));
    put(object, "battery_mv", count(device->battery_millivolts));
    put(object, "glass_broken", json_boolean(conditions->glass_broken));
    put(object, "busy_stuck", json_boolean(conditions->busy_stuck));
    return object;
}

json_t *access_point_json(const struct simulator *simulator, const struct sim_node *access_point)
{
    const struct link *link = simulator_link_of(simulator, access_point);
    json_t *object = node_json(access_point);
    put(object, "carrier", json_string(link->stream.name));
    put(object, "connected", json_boolean(link->connected));
    put(object, "connections", count(link->connections));
    put(object, "link_bytes_down", count(access_point->device.from_gateway->total_bytes));
    put(object, "link_bytes_up", count(access_point->device.to_gateway->total_bytes));
    return object;
}

json_t *air_json(const struct simulator *simulator)
{
    const struct sim_interference *interference = &simulator->interference;
    json_t *object = json_pack("{sf sf sf}", "loss", interference->loss, "burst_loss",
                               interference->burst_loss, "burst_ms", interference->burst_ms);
    for (enum sim_air_fault fault = 0; fault < SIM_AIR_FAULT_COUNT; fault++)
        put(object, sim_air_fault_name(fault),
            json_real(simulator->store->fault_injection.probabilities[fault]));
    return object;
}

static void put_tag_totals(json_t *object, const struct sim_store *store)
{
    uint64_t refreshes = 0, refreshing = 0, down = 0, up = 0;
    double microcoulombs = 0;
    for (size_t i = 0; i < store->tags.count; i++) {
        const struct sim_node *tag = store->tags.items[i];
        struct sim_panel_record record = sim_panel_record(tag->device.panel, store->clock.now);
        refreshes += record.refreshes;
        refreshing += record.refreshing;
        down += tag->air_bytes_down;
        up += tag->air_bytes_up;
        microcoulombs += sim_node_charge(tag);
    }
    put(object, "refreshes", count(refreshes));
    put(object, "refreshing", count(refreshing));
    put(object, "air_bytes_down", count(down));
    put(object, "air_bytes_up", count(up));
    put(object, "charge_uc", charge(microcoulombs));
}

static size_t count_violations(const struct sim_nodes *nodes)
{
    size_t total = 0;
    for (size_t i = 0; i < nodes->count; i++)
        total += nodes->items[i]->device.violations.total;
    return total;
}

json_t *stats_json(const struct simulator *simulator)
{
    const struct sim_store *store = simulator->store;
    struct sim_air_totals air = sim_medium_totals(store->medium);
    json_t *object = json_object(), *tampered = json_object();
    put(object, "lag_ms", count(simulator_lag_us(simulator) / SIM_MILLISECOND));
    put(object, "max_lag_ms", count(simulator->max_lag_us / SIM_MILLISECOND));
    put(object, "uptime_ms", count(store->clock.now / SIM_MILLISECOND));
    put(object, "tags", count(store->tags.count));
    put(object, "access_points", count(store->access_points.count));
    put_tag_totals(object, store);
    put(object, "violations",
        count(count_violations(&store->tags) + count_violations(&store->access_points)));
    put(object, "frames", count(air.frames));
    put(object, "frames_collided", count(air.collided));
    put(object, "frames_lost", count(air.lost));
    for (enum sim_air_fault fault = 0; fault < SIM_AIR_FAULT_COUNT; fault++)
        put(tampered, sim_air_fault_name(fault), count(store->fault_injection.injected[fault]));
    put(object, "frames_tampered", tampered);
    return object;
}
