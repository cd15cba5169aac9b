/* Learns from the times at which a list's files came when the next one should have come. docs/attention.md
 * has the rules. It keeps no state, and is safe on any thread. */
#pragma once

#include "server/base/instant.h"

#include <stddef.h>

/* How far back the arrivals should reach. */
#define USUAL_TIME_HISTORY (28 * DAY_MS + 2 * HOUR_MS)

/* How long after it was expected a file is late. It is over an hour, since a till whose clock ignores
 * daylight saving is that much later from one day to the next. */
#define USUAL_TIME_GRACE (90 * MINUTE_MS)

/* The instant by which the next file has usually come, or 0 if there is no usual time. `instants` are the
 * arrivals, in order, and `zone` is the store's. */
int64_t usual_time_next(const int64_t instants[], size_t count, const char *zone);
