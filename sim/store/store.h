/* A simulated store: tags and access points, together called nodes, on one radio medium. It uses no wall
 * clock and no sockets. A test acts as the gateway on an access point's serial lines, and moves time on
 * with sim_store_run. The same options and calls give the same run.
 *
 * The store owns its nodes, and sim_store_free frees them. A store is for one thread. */
#pragma once

#include "proto/identity.h"
#include "proto/link/message.h"
#include "proto/panel.h"
#include "sim/epd/panel.h"
#include "sim/flash/model.h"
#include "sim/store/fault_injection.h"
#include "sim/world/device.h"

#define SIM_DEAD_BATTERY_MV 1700 /* Below this an nRF52 does not run. */

struct sim_store_options {
    uint64_t seed;     /* Decides ids, keys, clock offsets and signal strengths. */
    uint64_t run;      /* Mixed into nonces and losses, so that they can differ while ids stay the same. */
    bool fast_refresh; /* See struct sim_panel_conditions. */
};

/* Makes a node's processor; false if it cannot. */
typedef bool sim_processor_maker(struct sim_processor *processor, struct sim_device *device, void *context);

/* What kind of node to add. A tag needs `panel`. With the rest zero, it runs firmware compiled for the
 * host, on an nRF52811 with a 32 kHz crystal and DC/DC. The spec is not kept after the call. */
struct sim_node_spec {
    const struct panel *panel;
    enum sim_chip_kind chip;
    uint32_t flash_bytes;            /* In place of the chip's, for a tag with less room for pictures. */
    bool rc_clock;                   /* No 32 kHz crystal. */
    bool ldo;                        /* No DC/DC converter. */
    bool wired;                      /* A tag on a serial cable. */
    const struct identity *identity; /* In place of one drawn from the seed. */
    sim_processor_maker *make;       /* For another processor, such as an emulated chip. */
    void *make_context;
};

/* A tag or an access point. Any member may be read. Change it only through the functions below, except for
 * `device.radio.out_of_range`. */
struct sim_node {
    struct sim_device device;
    struct sim_processor processor;
    struct sim_store *store;
    const struct panel *panel;        /* NULL for an access point. */
    struct identity identity;         /* A tag's. */
    uint8_t link_key[LINK_KEY_BYTES]; /* An access point's. */
    bool identity_was_given;
    bool switched_on; /* Its battery is in, or it is plugged in. */
    bool running;     /* Switched on, not held, and with enough voltage. */
    uint32_t power_cuts;
    uint64_t air_bytes_down; /* Whole frames to and from a tag, without beacons. */
    uint64_t air_bytes_up;
    double clock_step_ppm;

    /* Private. */
    uint64_t running_since;
    uint64_t earlier_running_us;
    double nominal_drift_ppm;
    double wander_ppm;
    struct sim_timer wander_timer;
    struct sim_timer cut_timer;
    uint32_t address; /* A tag's air address, for traffic.c. */
    struct sim_node *next_at_address;
};

struct sim_nodes {
    struct sim_node **items;
    size_t count;
    size_t capacity;
};

struct sim_store {
    struct sim_clock clock;
    struct sim_medium *medium;
    struct sim_store_options options;
    struct sim_nodes tags;
    struct sim_nodes access_points;
    bool tags_held;
    struct sim_fault_injection fault_injection;
    struct sim_traffic *traffic;
    uint64_t random;
    uint32_t made[UINT8_MAX + 1]; /* How many nodes have been added, by panel code. */
};

struct sim_store *sim_store_new(struct sim_store_options options);
void sim_store_free(struct sim_store *store);

/* A new node is switched off. Both give NULL if `make` fails or no flash can be mapped. The Nth tag of
 * a panel has the same id and key whatever else is in the store. `spec` may be NULL for an access point. */
struct sim_node *sim_store_add_tag(struct sim_store *store, const struct sim_node_spec *spec);
struct sim_node *sim_store_add_access_point(struct sim_store *store, const struct sim_node_spec *spec);

/* NULL if there is none. */
struct sim_node *sim_nodes_find(const struct sim_nodes *nodes, uint64_t id);

static inline void sim_store_run(struct sim_store *store, uint64_t microseconds)
{
    sim_clock_run(&store->clock, store->clock.now + microseconds);
}

void sim_node_switch(struct sim_node *node, bool on);
void sim_nodes_switch(const struct sim_nodes *nodes, bool on);

/* While they are held, radio tags do not run even if switched on. */
void sim_store_hold_tags(struct sim_store *store, bool held);

/* Switches the power off and on again, now. */
void sim_node_cut_power(struct sim_node *node);
/* The same, but later: `flash_operations` more writes or erases succeed, and the next is interrupted. */
void sim_node_plan_power_cut(struct sim_node *node, uint64_t flash_operations);

void sim_node_press_button(struct sim_node *node);
void sim_node_set_celsius(struct sim_node *tag, double celsius);
void sim_node_set_battery(struct sim_node *tag, uint16_t millivolts);
void sim_node_set_busy_stuck(struct sim_node *tag, bool stuck);
/* Adds `ppm` to the rate of the node's clock, at once, in place of any earlier step. */
void sim_node_set_clock_step(struct sim_node *node, double ppm);

/* The total time for which it has been running. */
uint64_t sim_node_running_us(const struct sim_node *node);
/* All that a tag has drawn from its battery, the panel included, in microcoulombs. */
double sim_node_charge(const struct sim_node *tag);
