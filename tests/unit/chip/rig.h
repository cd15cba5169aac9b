/* A test harness: emulated chips on one clock and one radio medium, without a store. Whatever cannot be
 * set up fails the test. */
#pragma once

#include "sim/chip/chip.h"
#include "sim/epd/panel.h"
#include "sim/flash/model.h"

#define RIG_MAX_UNITS 4

struct rig_unit {
    struct sim_device device;
    struct sim_processor processor;
    struct sim_line to_gateway, from_gateway;
};

struct rig {
    struct sim_clock clock;
    struct sim_medium *medium;
    struct rig_unit units[RIG_MAX_UNITS];
    size_t unit_count;
};

/* rig_free also frees the units. */
struct rig *rig_new(void);
void rig_free(struct rig *rig);

/* Adds a board with blank flash, a serial cable and its power off. `panel` is an id, or NULL. */
struct rig_unit *rig_add(struct rig *rig, const struct sim_kit *kit, const char *panel);

void rig_run(struct rig *rig, uint64_t microseconds);
void rig_cycle_power(struct rig_unit *unit);

void rig_assert_no_violation(const struct rig_unit *unit);
/* Exactly one, with this text in it. */
void rig_assert_violation(const struct rig_unit *unit, const char *text);
