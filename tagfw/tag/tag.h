/* The radio tag's core. The caller owns the struct and the board; an action is valid until the next step.
 * A tag that has not been provisioned only sleeps. */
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
    bool followed;
    uint8_t channel;
    struct air_beacon beacon; /* The last one heard. */
    int8_t rssi;
    struct beacon_sync sync;
    uint64_t awake_until; /* A slot, as are the next two. */
    uint64_t awaited_slot;
    uint64_t contend_slot;
    uint8_t joins_sent;
    uint8_t statuses_to_send;
    uint64_t poll_due_by;
    uint64_t leave_at; /* When to look for any other that is open. */
    uint64_t leave_pause;
};

/* Every member is private. */
struct tag {
    struct action action;
    enum tag_phase phase;
    uint32_t rng;
    int32_t radio_budget_us; /* Radio time left for work that nothing sealed has asked for. */
    uint64_t radio_budget_at;
    struct search search;
    uint64_t search_at;
    uint64_t search_pause;
    uint8_t searches;
    uint64_t compare_at;
    struct tag_cell cell;
    uint8_t data_ticks[AIR_MAX_FRAGMENTS]; /* This slot's data grants. */
    uint8_t data_count;
    uint8_t data_next;
    uint8_t frame[AIR_MAX_UPLINK_BYTES];
    struct inbox inbox;
    struct tag_core core;
};

const struct action *tag_start(struct tag *tag, const struct tag_board *board);
const struct action *tag_step(struct tag *tag, const struct outcome *outcome);
