/* Follows an access point's beacons: learns how the tag's clock drifts against them, and says when a
 * slot will begin and how sure that is. Slots are counted on from the first beacon, without wrapping. */
#pragma once

#include "tagfw/hal/board.h"

struct beacon_mark {
    uint64_t slot;
    uint64_t at;
};

struct beacon_sync {
    enum board_clock clock;
    int32_t drift;
    struct beacon_mark last;
    struct beacon_mark older; /* The drift is measured from here to `last`. */
    struct beacon_mark newer; /* Takes the place of `older` in time. */
    uint8_t misses;
};

void beacon_sync_start(struct beacon_sync *sync, enum board_clock clock, uint16_t slot, uint64_t at);
void beacon_sync_update(struct beacon_sync *sync, uint64_t slot, uint64_t at);

/* For a slot after the last one heard. */
uint64_t beacon_sync_slot_time(const struct beacon_sync *sync, uint64_t slot);
uint32_t beacon_sync_margin(const struct beacon_sync *sync, uint64_t slot);

/* The first slot for whose beacon the receiver can open at `time` or later. */
uint64_t beacon_sync_first_slot(const struct beacon_sync *sync, uint64_t time);

/* The last slot to which the tag should sleep: soon, while the drift is still being learned or after a
 * miss, and otherwise UINT64_MAX. */
uint64_t beacon_sync_last_safe_slot(const struct beacon_sync *sync);

/* Whether times within a slot can be met. */
bool beacon_sync_is_steady(const struct beacon_sync *sync);
/* Too many beacons in a row are missing for the next to be worth a try. */
bool beacon_sync_is_failing(const struct beacon_sync *sync);
bool beacon_sync_is_lost(const struct beacon_sync *sync);
