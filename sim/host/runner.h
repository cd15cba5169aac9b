/* The runner is the host's stand-in for a board's main loop. It carries out a core's actions
 * (tagfw/hal/action.h) on a simulated device, and adds them to the energy account.
 *
 * A step of the core runs in one go. Calls that would block, such as a flash erase, move the runner's own
 * `time` ahead of the simulation's clock instead. */
#pragma once

#include <setjmp.h>

#include "sim/world/device.h"
#include "tagfw/hal/board.h"

/* How to run one kind of firmware. */
struct host_core {
    size_t ram_bytes;
    /* `ram` is the core's state, zeroed at each boot. Both may return NULL, for a core that hangs. */
    const struct action *(*start)(void *board, void *ram);
    const struct action *(*step)(void *ram, const struct outcome *outcome);
    /* True for a tag, which keeps time by its 32 kHz clock and stops its 32 MHz crystal between uses of
     * the radio. An access point keeps that crystal running. */
    bool sleeps;
};

enum runner_phase {
    RUNNER_OFF,
    RUNNER_BOOTING,
    RUNNER_SLEEPING,
    RUNNER_BEFORE_LISTEN,
    RUNNER_LISTENING,
    RUNNER_FINISHING_FRAME, /* The listening window has ended while a frame is arriving. */
    RUNNER_BEFORE_SEND,
    RUNNER_SENDING,
    RUNNER_TOO_LATE, /* A send was asked for too late to be made. */
    RUNNER_AWAITING_PANEL,
};

/* The first member of a board's struct, so that the two are freed together. */
struct runner {
    struct sim_device *device;
    const struct host_core *core;
    void *ram;
    struct sim_timer timer;
    enum runner_phase phase;
    struct action action;
    uint64_t time; /* True time; during a step, it may be ahead of the clock. */
    /* The board's clock read `local_base` at `true_base`, and has run at `rate` since. */
    uint64_t true_base;
    double local_base;
    double rate;
    uint64_t radio_since;   /* When the radio's ramp-up began. */
    uint64_t heard_since;   /* When the frame being received began. */
    uint64_t crystal_since; /* Since when it has run with the radio off; else SIM_NEVER. */
    bool button_pending;
    jmp_buf *power_loss; /* Where to jump to abandon the running step. */
};

/* `runner` is zeroed and at the start of a block from sim_allocate, which the processor then owns. */
struct sim_processor runner_init(struct runner *runner, struct sim_device *device,
                                 const struct host_core *core);

/* These are for the functions that a core calls during a step. */

/* The board's own clock. `context` is the runner. */
uint64_t runner_local_now(void *context);
/* Moves the runner's time on, and adds that time to the energy account. */
void runner_spend(struct runner *runner, enum sim_load load, uint64_t microseconds);
/* Abandons the step, and switches the processor off. */
_Noreturn void runner_lose_power(struct runner *runner);
