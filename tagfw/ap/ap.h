/* The access point core: beacons, the exchanges that they announce, and the link to the gateway.
 * The caller owns the struct and the board; an action is valid until the next step. */
#pragma once

#include "tagfw/ap/join_backoff.h"
#include "tagfw/ap/timetable.h"

#define AP_MAX_HEARD 64u

enum ap_phase {
    AP_IDLE, /* Never configured, so silent. */
    AP_BEACON,
    AP_DATA,
    AP_ANSWER,
    AP_CONTENTION,
};

struct ap_heard {
    uint8_t frame[AIR_MAX_UPLINK_BYTES];
    uint8_t length;
    int8_t rssi;
};

/* Every member is private. */
struct ap {
    const struct ap_board *board;
    struct action action;
    enum ap_phase phase;
    bool on_air;
    uint16_t cell;
    uint16_t epoch;
    uint8_t channel;
    uint8_t cycle_log2;
    uint32_t slot;
    uint64_t slot_at;
    unsigned grant;
    struct timetable timetable;
    struct join_backoff backoff;
    unsigned heard_count;
    struct ap_heard heard[AP_MAX_HEARD]; /* Kept until the slot's end, when there is time to frame them. */
    uint8_t frame[AIR_MAX_FRAME_BYTES];
    struct peer peer;
    uint8_t outbox[8192];
    struct jobs jobs;
};

const struct action *ap_start(struct ap *ap, const struct ap_board *board);
const struct action *ap_step(struct ap *ap, const struct outcome *outcome);
