/* Limits how often something may be tried under each key: `burst` attempts at once, then one for each
 * `interval`. Start from a struct with only those two set, and release it with throttle_free(). Keys are
 * copied. Times are in milliseconds. Use it from one thread at a time. */
#pragma once

#include "server/base/map.h"

#include <stdint.h>

struct throttle {
    int burst;
    int64_t interval;
    struct map records; /* For each key, the instant when its attempts will all be forgotten. */
    size_t sweep_at;    /* Expired records are deleted when there are this many records. */
};

/* Milliseconds until `key` may try again; 0 when it may now. */
int64_t throttle_wait(struct throttle *throttle, const char *key, int64_t now);

/* Counts one attempt. */
void throttle_count(struct throttle *throttle, const char *key, int64_t now);

/* Takes back one attempt, because it succeeded. */
void throttle_uncount(struct throttle *throttle, const char *key);

void throttle_free(struct throttle *throttle);
