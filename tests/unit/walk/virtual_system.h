/* Puts the gateway's code on the simulator's clock, so that a run takes no real waiting and repeats exactly.
 *
 * The system's clocks and random numbers are replaced, so libuv's own timers run in virtual time. Work for
 * the pool, and reads and writes of the database, are done by the real code, but one at a time, each after a
 * random virtual delay. The linker makes these replacements: see CMakeLists.txt. There is one such system in
 * a process. */
#pragma once

#include "server/storage/storage.h"
#include "sim/world/clock.h"

struct virtual_system {
    struct sim_clock *clock;
    int64_t start_time;     /* The wall clock when the simulator's stood at 0. */
    int64_t clock_error_ms; /* Added to the system's clock, but not to virtual_system_time(). */
    bool has_time_server;
    uint64_t random;

    uv_loop_t *loop;           /* NULL while the gateway is down. */
    void (*after_turn)(void);  /* Called whenever the loop would sleep. */
    bool writes_fail;          /* As on a full disk. */
    uint64_t shortest_wait_us; /* Makes the loop's timers late, so that idle days pass quickly. */
};

extern struct virtual_system virtual_system;

/* Runs the loop until it would sleep, and has it run again when its next timer is due. Call it after anything
 * that was done to the gateway from outside the loop. */
void virtual_system_turn(void);

/* Runs a write job at once, and the callbacks that follow its commit. False if the job failed. */
bool virtual_system_write(struct storage *storage, storage_job job, void *context, struct error *error);

/* Moves time on until no work or write is waiting and every handle has closed, then sets `loop` to NULL. */
void virtual_system_drain(void);

/* The true time, as an instant. */
int64_t virtual_system_time(void);

/* From 0 to limit - 1. */
uint32_t virtual_system_random(uint32_t limit);
