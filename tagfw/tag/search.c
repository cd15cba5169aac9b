#include "tagfw/tag/search.h"

#include <limits.h>
#include <string.h>

/* Long enough to hear one beacon: a slot, plus time for the radio to start and for an RC clock that runs 6%
 * fast. */
#define LISTEN_US (AIR_SLOT_US + 2250u)

#define STEPS_PER_DB 16 /* A score counts fractions of a dB, so that ties are rare. */
#define OPEN_DB 1000    /* Makes any open access point better than any closed one. */
/* Up to this much is added to a signal at random, so that tags between two access points divide among
 * them. */
#define RANDOM_DB 6u

static int score_of(bool open, int rssi, uint32_t random_bits)
{
    return ((open ? OPEN_DB : 0) + rssi) * STEPS_PER_DB + (int)(random_bits % (RANDOM_DB * STEPS_PER_DB));
}

void search_start(struct search *search, const uint8_t channels[AIR_CHANNEL_COUNT])
{
    *search = (struct search){.score = INT_MIN};
    memcpy(search->channels, channels, sizeof search->channels);
}

void search_require_better(struct search *search, uint16_t own_cell, int own_rssi, uint32_t random_bits)
{
    search->has_own_cell = true;
    search->own_cell = own_cell;
    search->score = score_of(true, own_rssi, random_bits);
}

void search_consider(struct search *search, uint8_t channel, const struct outcome *frame,
                     uint32_t random_bits)
{
    struct air_beacon beacon;
    if (!air_read_beacon(&beacon, frame->frame, frame->length) ||
        (search->has_own_cell && beacon.moment.cell == search->own_cell))
        return;
    int score = score_of(beacon.open, frame->rssi, random_bits);
    if (score <= search->score)
        return;
    search->found = true;
    search->score = score;
    search->channel = channel;
    search->beacon = beacon;
    search->beacon.grants = NULL;
    search->beacon_at = frame->frame_at;
}

bool search_next_channel(struct search *search, uint64_t now, struct action *listen)
{
    while (search->next_channel < AIR_CHANNEL_COUNT) {
        uint8_t channel = search->channels[search->next_channel++];
        if (channel != 0) {
            *listen = (struct action){
                .kind = ACTION_LISTEN, .at = ACTION_AT_ONCE, .until = now + LISTEN_US, .channel = channel};
            return true;
        }
    }
    return false;
}
