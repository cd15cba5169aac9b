/* Spans of the board's clock, which counts microseconds. */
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

/* A clock's drift is how fast it runs, in parts of 2^24. */
#define DRIFT_SHIFT 24
#define DRIFT_OF_PPM(ppm) ((int32_t)(((int64_t)(ppm) << DRIFT_SHIFT) / 1000000))

/* What a clock gains over `span`. */
static inline int64_t drift_over(uint64_t span, int32_t drift)
{
    return (int64_t)span * drift / (1 << DRIFT_SHIFT);
}
