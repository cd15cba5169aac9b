/* The running simulator: a simulated store, run in step with the wall clock, and its links to a gateway.
 * All of it is for one thread. */
#pragma once

#include <signal.h>

#include "sim/app/link.h"
#include "sim/app/options.h"

/* It owns the store and the links. */
struct simulator {
    struct sim_store *store;
    struct link *links;
    size_t link_count;
    struct sim_interference interference;
    uint64_t release_tags_at; /* When held tags may start; 0 until the first beacon. */
    uint64_t started;         /* The monotonic clock at virtual time 0, in microseconds. */
    uint64_t started_epoch;   /* The same moment, in microseconds since 1970. */
    uint64_t last_advance;    /* Wall time from `started` to the last simulator_advance(). */
    uint64_t max_lag_us;
};

/* Builds the store and enrols it. `simulator` starts zeroed; release it even after a failure. */
bool simulator_set_up(struct simulator *simulator, const struct options *options,
                      const volatile sig_atomic_t *stop, struct error *error);
void simulator_release(struct simulator *simulator);

/* Switches everything on and starts the clock. */
void simulator_start(struct simulator *simulator);

/* Runs the store up to the wall clock, but returns early if that would delay HTTP requests. Returns the
 * milliseconds until it should be called again. */
int simulator_advance(struct simulator *simulator);

/* How far virtual time is behind the wall clock. */
uint64_t simulator_lag_us(const struct simulator *simulator);

/* NULL for a radio tag. */
const struct link *simulator_link_of(const struct simulator *simulator, const struct sim_node *node);
