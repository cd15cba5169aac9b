/* The radio channel for a new access point. */
#pragma once

#include "proto/air/radio.h"
#include "server/storage/access_points.h"

/* The default channel that the fewest access points use. For a write job. */
static inline uint8_t access_points_choose_channel(struct db *db)
{
    static const uint8_t channels[] = AIR_DEFAULT_CHANNELS;
    return storage_quietest_channel(db, channels, COUNT_OF(channels));
}
