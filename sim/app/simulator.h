/* A store that keeps pace with the wall clock, with its links to a gateway. */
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
    uint64_t release_tags_at; /* 0 until the first beacon. */
    uint64_t started;         /* On the monotonic clock, in microseconds; virtual time 0. */
    uint64_t started_epoch;   /* The same moment since 1970. */
    uint64_t last_advance;    /* In wall time since `started`. */
    uint64_t max_lag_us;
};

/* Builds the store and enrols it. `simulator` starts zeroed; release it even after a failure. */
bool simulator_set_up(struct simulator *simulator, const struct options *options,
                      const volatile sig_atomic_t *stop, struct error *error);
void simulator_release(struct simulator *simulator);

/* Switches everything on and starts the clock. */
void simulator_start(struct simulator *simulator);

/* Runs the store up to the wall clock, or for as long as others can be kept waiting. Gives the
 * milliseconds for which it need not be called again. */
int simulator_advance(struct simulator *simulator);

uint64_t simulator_lag_us(const struct simulator *simulator);

/* NULL for a radio tag. */
const struct link *simulator_link_of(const struct simulator *simulator, const struct sim_node *node);
