/* When each tag next needs a look: a binary heap. Start from {0}. The tags stay the caller's. */
#pragma once

#include "server/delivery/tag.h"

struct alarms {
    struct alarm {
        int64_t at;
        struct tag *tag;
    } * heap;
    size_t count;
    size_t capacity;
};

/* Replaces the tag's alarm. INT64_MAX clears it. */
void alarms_set(struct alarms *alarms, struct tag *tag, int64_t at);

/* INT64_MAX when there is none. */
int64_t alarms_next(const struct alarms *alarms);

/* Clears the earliest alarm and gives its tag, or NULL if that is later than `now`. */
struct tag *alarms_take(struct alarms *alarms, int64_t now);

void alarms_free(struct alarms *alarms);
