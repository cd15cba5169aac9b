/* Limits how often something may be tried: a burst at once, then one for each interval. Start from a struct
 * with only `burst` and `interval` set. */
#pragma once

#include "server/base/map.h"

#include <stdint.h>

struct throttle {
    int burst;
    int64_t interval;
    struct map records; /* For each key, the instant when its attempts will all be forgotten. */
    size_t sweep_at;
};

/* Milliseconds until `key` may try again; 0 when it may now. */
int64_t throttle_wait(struct throttle *throttle, const char *key, int64_t now);

void throttle_count(struct throttle *throttle, const char *key, int64_t now);

/* Takes back one attempt, which has turned out to be a good one. */
void throttle_uncount(struct throttle *throttle, const char *key);

void throttle_free(struct throttle *throttle);
