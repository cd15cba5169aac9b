/* The radio tag: finds an access point, wakes for its beacons, and passes messages to the tag core. It runs
 * as tagfw/hal/action.h describes. The caller owns the struct and the board; an action is valid until the
 * next step. A tag that has not been provisioned only sleeps. */
#pragma once

#include "tagfw/tag/beacon_sync.h"
#include "tagfw/tag/inbox.h"
#include "tagfw/tag/search.h"
#include "tagfw/tag/tag_core.h"

enum tag_phase {
    TAG_UNPROVISIONED,
    TAG_SLEEPING,
    TAG_SEARCHING,
    TAG_AWAITING_BEACON,
    TAG_AWAITING_DATA,
    TAG_SENDING,
    TAG_REFRESHING,
};

/* The access point that the tag follows. */
struct tag_cell {
    bool followed; /* False until a search finds one, and again once its beacons are lost. */
    uint8_t channel;
    struct air_beacon beacon; /* The last one heard. */
    int8_t rssi;
    struct beacon_sync sync;
    uint64_t awake_until;     /* The tag listens to every beacon up to this slot. */
    uint64_t awaited_slot;    /* The slot whose beacon it is listening for. */
    uint64_t contend_slot;    /* The first slot in which it may contend again. */
    uint8_t joins_sent;       /* Without an answer. */
    uint8_t statuses_to_send; /* Unprompted, by contention. */
    uint64_t poll_due_by;     /* With no poll by this time, the tag joins again. */
    uint64_t leave_at;        /* When to search for any other open access point; or NEVER. */
    uint64_t leave_pause;     /* Between such searches; 0 for only one. */
};

/* Every member is private. */
struct tag {
    struct action action;
    enum tag_phase phase;
    uint32_t rng;
    /* Radio time left for anything but the beacons of the tag's own slots. Beacons and grants can be forged,
     * and this bounds the battery that a forger can drain. */
    int32_t radio_budget_us;
    uint64_t radio_budget_at; /* When it was last refilled. */
    struct search search;
    uint64_t search_at; /* The next search, while no access point is followed. */
    uint64_t search_pause;
    uint8_t searches;
    uint64_t compare_at; /* The next search for a better one, while one is. */
    struct tag_cell cell;
    uint8_t data_ticks[AIR_MAX_FRAGMENTS]; /* This slot's data grants. */
    uint8_t data_count;
    uint8_t data_next;
    uint8_t frame[AIR_MAX_UPLINK_BYTES];
    struct inbox inbox;
    struct tag_core core; /* Must be last: tag_start zeroes all that comes before it. */
};

/* Each returns the next action. tag_step is given the outcome of the last one. */
const struct action *tag_start(struct tag *tag, const struct tag_board *board);
const struct action *tag_step(struct tag *tag, const struct outcome *outcome);
