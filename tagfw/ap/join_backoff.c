#include "tagfw/ap/join_backoff.h"

#include "proto/air/frame.h"

#include <stdbool.h>

/* A tag that wants to join hears one beacon in 32, on average. */
#define PERIOD_SLOTS 32u
/* So this many joining tags make eight attempts a slot. */
#define TAGS_WITHOUT_BACKOFF (8u * PERIOD_SLOTS)
/* Joins heard in a slot, on either side of the target of eight. One slot with too many raises the backoff;
 * it takes a whole period with too few on average to lower it. */
#define TOO_MANY_JOINS 14u
#define TOO_FEW_JOINS 6u
/* Contention places in a slot. While many tags join there are three for each attempt, so that most attempts
 * do not collide. */
#define BUSY_PLACES 24
#define QUIET_PLACES 4

void join_backoff_expect(struct join_backoff *backoff, uint32_t expected)
{
    if (expected / 2 > backoff->expected) {
        while (backoff->log2 < AIR_MAX_BACKOFF_LOG2 && expected >> backoff->log2 > TAGS_WITHOUT_BACKOFF)
            backoff->log2++;
    }
    backoff->expected = expected;
}

void join_backoff_count_slot(struct join_backoff *backoff, unsigned joins_heard)
{
    backoff->joins += (uint16_t)joins_heard;
    if (joins_heard >= TOO_MANY_JOINS && backoff->log2 < AIR_MAX_BACKOFF_LOG2)
        backoff->log2++;
    if (++backoff->slots < PERIOD_SLOTS)
        return;
    if (backoff->joins < TOO_FEW_JOINS * PERIOD_SLOTS && backoff->log2 > 0)
        backoff->log2--;
    backoff->joins_before = backoff->joins;
    backoff->joins = backoff->slots = 0;
}

unsigned join_backoff_reserved_ticks(const struct join_backoff *backoff)
{
    bool busy = backoff->log2 > 0 || backoff->joins_before > PERIOD_SLOTS / 2;
    return (busy ? BUSY_PLACES : QUIET_PLACES) * AIR_CONTENTION_TICKS;
}
