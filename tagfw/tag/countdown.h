/* Counts down to a tag's staged pictures, and makes each the current one when its time comes.
 *
 * A countdown that ends an offer is also saved to flash now and then, so that the offer still ends after a
 * restart: late, but never early. Any other is lost, since an offer that started late could be over already.
 * The caller owns the struct and the pictures. Times are on the board's clock. */
#pragma once

#include "proto/air/message.h"
#include "tagfw/picture/picture_flash.h"
#include "tagfw/tag/board_time.h"

/* Every member is private. */
struct countdown {
    struct picture_flash *pictures;
    uint64_t at[PICTURE_MAX_STAGED]; /* For the first `count` staged pictures. */
    uint8_t count;
    uint8_t offer_ends; /* Bit n is for at[n]. */
    bool was_resumed;
    int32_t armed_drift; /* The clock's drift at the arm, */
    int32_t drift;       /* and the drift that `at` allows for now. */
    uint64_t save_at;
};

/* Takes up the countdowns that were saved. The pictures must be mounted. */
void countdown_start(struct countdown *countdown, struct picture_flash *pictures, uint64_t now);

/* Carries out an AIR_ARM or an AIR_ARM_SEVERAL. */
enum air_result countdown_arm(struct countdown *countdown, const struct air_command *command,
                              const struct slot_time *time);

/* Call it when the staged pictures have been replaced or dropped. */
void countdown_stop(struct countdown *countdown);

void countdown_set_drift(struct countdown *countdown, uint64_t now, int32_t drift);

/* Call it at every wake-up. True if the current picture has changed, and needs a refresh. */
bool countdown_run(struct countdown *countdown, uint64_t now);

/* The time of the next switch, or NEVER. */
static inline uint64_t countdown_next_at(const struct countdown *countdown)
{
    return countdown->count > 0 ? countdown->at[0] : NEVER;
}

/* AIR_ARMED and AIR_RESUMED. */
uint8_t countdown_status_flags(const struct countdown *countdown);
