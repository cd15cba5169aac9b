/* The outer form of an update. Nothing here owns memory. */
#pragma once

#include <stdbool.h>

#include "proto/picture/format.h"

/* The first byte is the version in the high half, and these flags. */
#define PICTURE_HAS_BASE 0x01u
#define PICTURE_HAS_BODY 0x02u

struct picture_diff {
    uint32_t base_check; /* 0 for a whole update. */
    uint32_t check;
    struct picture_bytes body; /* Empty when the base's stays as it is. */
    struct picture_bytes script;
};

/* Splits an update into its parts, which point into `bytes`. False when it is malformed or of another
 * version. */
bool picture_parse_diff(struct picture_bytes bytes, struct picture_diff *diff);

/* The capacity that a tag needs for an update that has both a base and a body: it must hold the update
 * and, from the next word on, the merged body. Any other update needs only its own length. */
static inline uint32_t picture_merge_room(uint32_t diff_length, uint32_t merged_length)
{
    return (diff_length + 3) / 4 * 4 + merged_length;
}
