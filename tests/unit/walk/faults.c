#include "tests/unit/walk/faults.h"

#include "tests/unit/walk/shop.h"
#include "tests/unit/walk/virtual_system.h"

/* A fault is started once for every two times that it is ended, so the shop works more often than not. */
static bool starts(void)
{
    return virtual_system_random(3) == 0;
}

static int any_tag(void)
{
    return (int)virtual_system_random(SHOP_TAGS);
}

static void set_loss(double loss)
{
    sim_medium_set_interference(
        shop.store->medium,
        (struct sim_interference){.loss = loss, .burst_loss = loss / 2, .burst_ms = 3000});
}

static void lose_frames(void)
{
    unsigned percent = starts() ? 10 + virtual_system_random(50) : 0;
    shop_trace("%u%% of frames are lost", percent);
    set_loss(percent / 100.0);
}

static void set_air_faults(double probability)
{
    for (int fault = 0; fault < SIM_AIR_FAULT_COUNT; fault++)
        shop.store->fault_injection.probabilities[fault] = probability;
}

static void tamper_with_frames(void)
{
    unsigned percent = starts() ? 5 : 0;
    shop_trace("%u%% of frames are repeated, reordered, replayed, altered and forged", percent);
    set_air_faults(percent / 100.0);
}

static void move_tag(void)
{
    int tag = any_tag();
    bool is_away = shop_tag(tag)->device.radio.out_of_range = starts();
    shop_trace("tag %d is %s range", tag, is_away ? "out of" : "in");
}

static void chill_tag(void)
{
    int tag = any_tag();
    int celsius = starts() ? -10 : 20;
    shop_trace("tag %d is at %d C", tag, celsius);
    /* The tag measures just before a refresh. A change in mid-refresh is not one that it could foresee. */
    if (!sim_panel_record(shop_tag(tag)->device.panel, shop.store->clock.now).powered)
        sim_node_set_celsius(shop_tag(tag), celsius);
}

static void cut_tag_power(void)
{
    int tag = any_tag();
    bool is_in_flash_write = starts();
    shop_trace("tag %d loses power %s", tag, is_in_flash_write ? "in a coming write to its flash" : "now");
    if (is_in_flash_write)
        sim_node_plan_power_cut(shop_tag(tag), virtual_system_random(40));
    else
        sim_node_cut_power(shop_tag(tag));
}

static void switch_access_point(void)
{
    unsigned index = virtual_system_random(SHOP_ACCESS_POINTS);
    bool is_on = !starts();
    shop_trace("access point %u %s", index, is_on ? "restarts" : "is off");
    sim_node_switch(shop.store->access_points.items[index], false);
    sim_node_switch(shop.store->access_points.items[index], is_on);
}

static void set_cable(struct cable *cable, bool is_unplugged, bool is_stalled, bool is_noisy)
{
    cable->is_unplugged = is_unplugged;
    cable->is_stalled = is_stalled;
    cable->is_noisy = is_noisy;
    cable_pump(cable);
}

static void disturb_cable(void)
{
    static const char *const conditions[] = {"unplugged", "stalled", "noisy", "sound"};
    unsigned index = virtual_system_random(SHOP_CABLES);
    unsigned condition = starts() ? virtual_system_random(3) : 3;
    shop_trace("cable %u is %s", index, conditions[condition]);
    set_cable(&shop.cables[index], condition == 0, condition == 1, condition == 2);
}

static void restart_gateway(void)
{
    if (shop.delivery)
        shop_stop_gateway(virtual_system_random(2));
    if (!starts())
        shop_start_gateway();
}

static void fill_disk(void)
{
    virtual_system.writes_fail = starts();
    shop_trace("the disk %s", virtual_system.writes_fail ? "is full" : "has room");
}

void faults_change_one(void)
{
    static void (*const changes[])(void) = {
        lose_frames,   tamper_with_frames,  move_tag,      move_tag,        chill_tag, cut_tag_power,
        cut_tag_power, switch_access_point, disturb_cable, restart_gateway, fill_disk,
    };
    changes[virtual_system_random(COUNT_OF(changes))]();
}

void faults_end_all(void)
{
    shop_trace("all faults end");
    set_loss(0);
    set_air_faults(0);
    virtual_system.writes_fail = false;
    sim_nodes_switch(&shop.store->access_points, true);
    sim_nodes_switch(&shop.store->tags, true);
    for (int i = 0; i < SHOP_CABLES; i++)
        set_cable(&shop.cables[i], false, false, false);
    for (int tag = 0; tag < SHOP_TAGS; tag++) {
        shop_tag(tag)->device.radio.out_of_range = false;
        sim_node_set_celsius(shop_tag(tag), 20);
    }
    if (!shop.delivery)
        shop_start_gateway();
}

void faults_black_out_until(int64_t time)
{
    shop_trace("the power fails");
    for (int i = 0; i < SHOP_CABLES; i++)
        sim_node_switch(shop.cables[i].node, false);
    if (shop.delivery && virtual_system_random(2))
        shop_stop_gateway(true);
    /* The gateway first gets the time to notice. After that its timers have nothing urgent to do. */
    shop_wait(MINUTE_MS);
    virtual_system.shortest_wait_us = 60 * SIM_SECOND;
    if (time > virtual_system_time())
        shop_wait(time - virtual_system_time());
    virtual_system.shortest_wait_us = 0;
    virtual_system_turn();
    faults_end_all();
}
