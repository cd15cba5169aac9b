/* A hostile or echoing neighbour on the air. Receivers listen only at set times, so it mostly overpowers
 * a genuine frame with one of its own, which has a good CRC. It leaves beacons alone. */
#pragma once

#include "sim/world/medium.h"

enum sim_air_fault {
    SIM_DUPLICATE, /* The frame is heard, and again in place of the next of its type and address. */
    SIM_REORDER,   /* It is held back, and heard in place of the second after it. */
    SIM_REPLAY,    /* Any earlier one of its type and address is heard instead. */
    SIM_ALTER,     /* One bit after the address is flipped. */
    SIM_FORGE,     /* What follows the address is random, or another tag's. */
    SIM_AIR_FAULT_COUNT,
};

/* Starts zeroed. */
struct sim_fault_injection {
    double chances[SIM_AIR_FAULT_COUNT]; /* For each frame. May be changed at any time. */
    uint64_t played[SIM_AIR_FAULT_COUNT];
    uint64_t random;
    struct sim_overheard *history;
    size_t overheard;
};

const char *sim_air_fault_name(enum sim_air_fault trick);

/* For the medium's tap. False if the frame is not to be heard. */
bool sim_fault_injection_apply(struct sim_fault_injection *fault_injection, struct sim_medium *medium,
                               struct sim_frame *frame);
void sim_fault_injection_release(struct sim_fault_injection *fault_injection);
