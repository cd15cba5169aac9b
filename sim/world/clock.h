/* Virtual time, in microseconds since the simulation began, and its timers. This is the true time; each
 * device's own clock drifts against it. A clock and all that uses it are for one thread. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SIM_NEVER UINT64_MAX
#define SIM_MILLISECOND UINT64_C(1000)
#define SIM_SECOND UINT64_C(1000000)

/* Its owner zeroes it, sets `fire` and `context`, and stops it before freeing it. */
struct sim_timer {
    void (*fire)(void *context);
    void *context;
    size_t position; /* Private: its index in the heap, or 0 while stopped. */
};

/* Starts zeroed. Anyone may read `now`; the rest is private. */
struct sim_clock {
    uint64_t now;
    struct sim_clock_entry *heap;
    size_t count;
    size_t capacity;
    uint64_t starts;
};

/* Frees the clock's own memory. The timers belong to their owners. */
void sim_clock_release(struct sim_clock *clock);

/* Fires every timer that is due by `until`, and leaves `now` at `until`. Timers that are due at the same
 * time fire in the order in which they were started. */
void sim_clock_run(struct sim_clock *clock, uint64_t until);

/* When the next timer is due, or SIM_NEVER. */
uint64_t sim_clock_next(const struct sim_clock *clock);

/* Starts a timer, or moves a running one. A time in the past means now. */
void sim_timer_start(struct sim_clock *clock, struct sim_timer *timer, uint64_t at);
void sim_timer_stop(struct sim_clock *clock, struct sim_timer *timer);

/* SIM_NEVER while it is stopped. */
uint64_t sim_timer_due(const struct sim_clock *clock, const struct sim_timer *timer);
