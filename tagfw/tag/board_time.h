/* Units and arithmetic for times on the board's clock, which counts microseconds. */
#pragma once

#include <stdint.h>

#define MILLISECOND 1000ull
#define SECOND 1000000ull
#define MINUTE (60 * SECOND)
#define NEVER UINT64_MAX

static inline uint64_t min_u64(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

/* Drift is how much faster the tag's clock runs than the access point's, in units of 2^-24: about 0.06
 * ppm. */
#define DRIFT_SHIFT 24
#define DRIFT_OF_PPM(ppm) ((int32_t)(((int64_t)(ppm) << DRIFT_SHIFT) / 1000000))

/* The microseconds that a clock with this drift gains over `span`; negative for a slow clock. */
static inline int64_t drift_over(uint64_t span, int32_t drift)
{
    return (int64_t)span * drift / (1 << DRIFT_SHIFT);
}
