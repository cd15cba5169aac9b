/* One pass over a tag's channels, looking for the best access point. After search_start, carry out each
 * listen that search_next_channel gives, and pass every frame heard to search_consider. The caller owns the
 * struct. */
#pragma once

#include "proto/air/frame.h"
#include "tagfw/hal/action.h"

/* In dBm: weaker than any real signal. */
#define SEARCH_NO_SIGNAL (-200)

struct search {
    uint8_t channels[AIR_CHANNEL_COUNT];
    uint8_t next_channel;
    bool has_own_cell;
    uint16_t own_cell;
    int score;  /* The best so far. */
    bool found; /* If set, the members below describe the best access point. */
    uint8_t channel;
    struct air_beacon beacon; /* Without its grants. */
    uint64_t beacon_at;
};

/* Any access point will do, but one that is open (connected to its gateway) is preferred. */
void search_start(struct search *search, const uint8_t channels[AIR_CHANNEL_COUNT]);

/* Call it after search_start to accept only open access points that are stronger than the tag's own. Here and
 * below, `random_bits` is a fresh random number. */
void search_require_better(struct search *search, uint16_t own_cell, int own_rssi, uint32_t random_bits);
void search_consider(struct search *search, uint8_t channel, const struct outcome *frame,
                     uint32_t random_bits);

/* Sets `listen` for the next channel; false when there is none left. */
bool search_next_channel(struct search *search, uint64_t now, struct action *listen);
