/* Units and arithmetic for times on the board's clock, which counts microseconds. */
#pragma once

#include <stdbool.h>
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

/* Drift is learned from beacons, which anyone can forge. So a tag's timekeeping follows it only this far from
 * what it was at a sealed message, which keeps a forger from moving a switch by more than 0.1% of its delay.
 */
static inline bool drift_is_believable(int32_t drift, int32_t sealed_drift)
{
    return drift - sealed_drift <= DRIFT_OF_PPM(1000) && sealed_drift - drift <= DRIFT_OF_PPM(1000);
}

/* The microseconds that a clock with this drift gains over `span`; negative for a slow clock. */
static inline int64_t drift_over(uint64_t span, int32_t drift)
{
    return (int64_t)span * drift / (1 << DRIFT_SHIFT);
}

/* The access point's time as the tag knows it. */
struct slot_time {
    uint16_t slot;
    uint64_t slot_at; /* When that slot began, on the board's clock. */
    int32_t drift;
};
