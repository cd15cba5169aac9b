/* Chooses the beacon's backoff_log2 so that, however many tags want to join, about eight try in each slot,
 * which is as many as a slot can welcome. The caller owns the struct, and zeroes it to start. */
#pragma once

#include <stdint.h>

struct join_backoff {
    uint32_t expected;     /* The gateway's last estimate. */
    uint16_t joins;        /* Heard in this period of counting, */
    uint16_t joins_before; /* and in the one before. */
    uint8_t slots;         /* Counted so far in this period. */
    uint8_t log2;          /* The result, for the beacon. */
};

/* Passes on the gateway's estimate of how many tags are about to join. That may count tags that are not
 * there, so it only raises the backoff, and only when it more than doubles. The joins heard correct it from
 * there. */
void join_backoff_expect(struct join_backoff *backoff, uint32_t expected);

/* Call it at the end of every slot. */
void join_backoff_count_slot(struct join_backoff *backoff, unsigned joins_heard);

/* The ticks of a slot that must be left for contention, however many jobs are waiting. */
unsigned join_backoff_reserved_ticks(const struct join_backoff *backoff);
