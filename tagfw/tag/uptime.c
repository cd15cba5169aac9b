#include "tagfw/tag/uptime.h"

/* The count is brought forward no more often than this, so that the usual wake-up is spared the divisions. */
#define COUNT_INTERVAL MINUTE

static uint64_t milliseconds_at(const struct uptime *uptime, uint64_t now)
{
    uint64_t span = now > uptime->counted_at ? (now - uptime->counted_at) / MILLISECOND : 0;
    uint64_t rate = (uint32_t)((1 << DRIFT_SHIFT) + uptime->drift);
    return uptime->counted_ms + ((span << DRIFT_SHIFT) + rate / 2) / rate;
}

void uptime_set_drift(struct uptime *uptime, uint64_t now, int32_t drift)
{
    /* Before the drift changes: after hours without beacons, the first new measurement is a rough one. */
    if (now > uptime->counted_at + COUNT_INTERVAL) {
        uptime->counted_ms = milliseconds_at(uptime, now);
        uptime->counted_at = now - now % MILLISECOND;
    }
    if (drift_is_believable(drift, uptime->sealed_drift))
        uptime->drift = drift;
}

void uptime_trust_drift(struct uptime *uptime, int32_t drift)
{
    uptime->drift = uptime->sealed_drift = drift;
}

uint32_t uptime_seconds(const struct uptime *uptime, uint64_t now)
{
    return (uint32_t)(milliseconds_at(uptime, now) / 1000);
}
