/* The access point's core. In every slot it sends a beacon, serves the grants that the beacon announced,
 * listens for joins, and then serves the link to the gateway. It runs as tagfw/hal/action.h describes. The
 * caller owns the struct and the board; an action is valid until the next step. */
#pragma once

#include "tagfw/ap/join_backoff.h"
#include "tagfw/ap/timetable.h"

/* Joins and statuses in one slot. Any more are dropped, and the tag or the gateway tries again. */
#define AP_MAX_HEARD 64u

enum ap_phase {
    AP_IDLE, /* The gateway has not configured it yet, so it sends no beacons. */
    AP_BEACON,
    AP_DATA,
    AP_ANSWER, /* Listening for the ack or the status of a grant. */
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
    bool on_air; /* Once set it stays set, so that tags keep their timing while the gateway is away. */
    uint16_t cell;
    uint16_t epoch;
    uint8_t channel;
    uint8_t cycle_log2;
    uint32_t slot;
    uint64_t slot_at; /* When this slot's beacon starts. */
    unsigned grant;   /* The index of the grant being served. */
    struct timetable timetable;
    struct join_backoff backoff;
    unsigned heard_count;
    struct ap_heard heard[AP_MAX_HEARD]; /* Kept until the slot's end, when there is time to frame them. */
    uint8_t frame[AIR_MAX_FRAME_BYTES];
    struct peer peer;
    uint8_t outbox[8192]; /* Holds AP_MAX_HEARD messages of PEER_MESSAGE_BYTES, and some more. */
    struct jobs jobs;
};

/* Each returns the next action. ap_step is given the outcome of the last one. */
const struct action *ap_start(struct ap *ap, const struct ap_board *board);
const struct action *ap_step(struct ap *ap, const struct outcome *outcome);
