/* One pass over a tag's channels, looking for the best access point. */
#pragma once

#include "proto/air/frame.h"
#include "tagfw/hal/action.h"

/* A signal that any other beats. */
#define SEARCH_NO_SIGNAL (-200)

struct search {
    uint8_t channels[AIR_CHANNEL_COUNT];
    uint8_t next_channel;
    bool has_own_cell;
    uint16_t own_cell;
    int score; /* The one to beat. */
    bool found;
    uint8_t channel;
    struct air_beacon beacon; /* Without its grants. */
    uint64_t beacon_at;
};

/* For a tag with no access point, which takes a closed one if there is no other. */
void search_start(struct search *search, const uint8_t channels[AIR_CHANNEL_COUNT]);

/* Narrows the search to open cells that are better than the tag's own. Each `random_bits` is a random number.
 */
void search_require_better(struct search *search, uint16_t own_cell, int own_rssi, uint32_t random_bits);
void search_consider(struct search *search, uint8_t channel, const struct outcome *frame,
                     uint32_t random_bits);

/* The listening for the next channel; false when there is none left. */
bool search_next_channel(struct search *search, uint64_t now, struct action *listen);
