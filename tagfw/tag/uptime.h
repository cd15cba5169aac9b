/* How long a tag has been running, counted at the access points' rate and not at its own clock's. From this
 * a gateway that was without power learns how long that lasted. The caller owns the struct, and starts it as
 * zeros. Times are on the board's clock. */
#pragma once

#include "tagfw/tag/board_time.h"

/* Every member is private. */
struct uptime {
    uint64_t counted_ms; /* The uptime at `counted_at`. */
    uint64_t counted_at;
    int32_t drift;
    int32_t sealed_drift;
};

/* Call the first with each new measurement of the drift, and the second when a sealed message has come. */
void uptime_set_drift(struct uptime *uptime, uint64_t now, int32_t drift);
void uptime_trust_drift(struct uptime *uptime, int32_t drift);

uint32_t uptime_seconds(const struct uptime *uptime, uint64_t now);
