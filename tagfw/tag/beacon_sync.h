/* Keeps a tag in step with an access point's beacons. It learns how the tag's clock drifts against them, and
 * predicts when a slot will begin and within what margin. Slot numbers count on from the first beacon's
 * without wrapping; times are the board's microseconds. The caller owns the struct. */
#pragma once

#include "tagfw/hal/board.h"

/* A beacon that was heard: its slot, and when it began. */
struct beacon_mark {
    uint64_t slot;
    uint64_t at;
};

struct beacon_sync {
    enum board_clock clock;
    int32_t drift; /* See tagfw/tag/board_time.h. */
    struct beacon_mark last;
    struct beacon_mark older; /* The drift is measured from here to `last`. */
    struct beacon_mark newer; /* Replaces `older` every few seconds, so that the drift stays recent. */
    uint8_t misses;           /* Beacons missed in a row. The caller counts them. */
};

/* Call the first for the first beacon heard, and the second for each later one. */
void beacon_sync_start(struct beacon_sync *sync, enum board_clock clock, uint16_t slot, uint64_t at);
void beacon_sync_update(struct beacon_sync *sync, uint64_t slot, uint64_t at);

/* When a slot after the last one heard should begin, and by how many microseconds either way that may be
 * wrong. */
uint64_t beacon_sync_slot_time(const struct beacon_sync *sync, uint64_t slot);
uint32_t beacon_sync_margin(const struct beacon_sync *sync, uint64_t slot);

/* The first slot for whose beacon the receiver can open at `time` or later. */
uint64_t beacon_sync_first_slot(const struct beacon_sync *sync, uint64_t time);

/* The last slot to which the tag should sleep: soon, while the drift is still being learned or after a
 * miss, and otherwise UINT64_MAX. */
uint64_t beacon_sync_last_safe_slot(const struct beacon_sync *sync);

/* Whether the drift is known well enough to send and receive at a grant's time. */
bool beacon_sync_is_steady(const struct beacon_sync *sync);
/* Several beacons in a row were missed, so the tag should try only its own slots, to save its battery. */
bool beacon_sync_is_failing(const struct beacon_sync *sync);
/* Those were missed too, so the tag should search again. */
bool beacon_sync_is_lost(const struct beacon_sync *sync);
