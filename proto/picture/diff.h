/* Splits a diff, an encoded picture as it is sent to a tag, into its parts. Nothing here owns memory. */
#pragma once

#include <stdbool.h>

#include "proto/picture/format.h"

/* A diff's first byte has PICTURE_VERSION in its high four bits, and these flags. */
#define PICTURE_HAS_BASE 0x01u
#define PICTURE_HAS_BODY 0x02u

struct picture_diff {
    uint32_t base_check;       /* The check of the picture that the diff builds on; 0 for a whole diff. */
    uint32_t check;            /* The check of the result. */
    struct picture_bytes body; /* Empty when the base's body stays as it is. */
    struct picture_bytes script;
};

/* The parts point into `bytes`. False when the diff is malformed or of another version. */
bool picture_parse_diff(struct picture_bytes bytes, struct picture_diff *diff);

/* The capacity that a tag needs for a diff that has both a base and a body: it must hold the diff and, from
 * the next flash word on, the merged body. Any other diff needs only its own length. */
static inline uint32_t picture_merge_room(uint32_t diff_length, uint32_t merged_length)
{
    return (diff_length + 3) / 4 * 4 + merged_length;
}
