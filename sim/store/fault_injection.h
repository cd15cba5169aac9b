/* Fault injection on the air: duplicates, reorders, replays, alters and forges frames, as an attacker
 * could. Receivers listen only at set times, so a fault mostly replaces a genuine frame, and has a good
 * CRC. Beacons are never changed. */
#pragma once

#include "sim/world/medium.h"

enum sim_air_fault {
    SIM_DUPLICATE, /* Heard now, and again in place of the next of its type and address. */
    SIM_REORDER,   /* Not heard now, but in place of the second next of its type and address. */
    SIM_REPLAY,    /* An earlier frame of its type and address is heard instead. */
    SIM_ALTER,     /* One bit after the address is flipped. */
    SIM_FORGE,     /* What follows the address is random, or another tag's. */
    SIM_AIR_FAULT_COUNT,
};

/* Starts zeroed, which injects nothing. sim_fault_injection_release frees its history. */
struct sim_fault_injection {
    double
        probabilities[SIM_AIR_FAULT_COUNT]; /* Of each fault, for each frame. May be changed at any time. */
    uint64_t injected[SIM_AIR_FAULT_COUNT]; /* How often each fault has been injected. */
    uint64_t random;
    struct sim_recorded_frame *history; /* Private: a ring of recent frames. */
    size_t recorded;                    /* Private: all that were ever put in it. */
};

/* As the simulator's API spells it. The text is static. */
const char *sim_air_fault_name(enum sim_air_fault fault);

/* Call it from the medium's tap. It may change `frame`, and returns false if no radio is to hear it. */
bool sim_fault_injection_apply(struct sim_fault_injection *fault_injection, struct sim_medium *medium,
                               struct sim_frame *frame);
void sim_fault_injection_release(struct sim_fault_injection *fault_injection);
