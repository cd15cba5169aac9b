/* A test harness: emulated chips on one clock and one radio medium, without a store. Whatever cannot be
 * set up fails the test. */
#pragma once

#include "sim/chip/chip.h"
#include "sim/epd/panel.h"
#include "sim/flash/model.h"

#define HARNESS_MAX_NODES 4

struct harness_node {
    struct sim_device device;
    struct sim_processor processor;
    struct sim_line to_gateway, from_gateway;
};

struct harness {
    struct sim_clock clock;
    struct sim_medium *medium;
    struct harness_node nodes[HARNESS_MAX_NODES];
    size_t node_count;
};

/* harness_free also frees the nodes. */
struct harness *harness_new(void);
void harness_free(struct harness *harness);

/* Adds a board with blank flash, a serial cable and its power off. `panel` is an id, or NULL. */
struct harness_node *harness_add(struct harness *harness, const struct sim_board *board, const char *panel);

void harness_run(struct harness *harness, uint64_t microseconds);
void harness_cycle_power(struct harness_node *node);

void harness_assert_no_violation(const struct harness_node *node);
/* Exactly one, with this text in it. */
void harness_assert_violation(const struct harness_node *node, const char *text);
