/* Keeps a crowd of joining tags to about eight attempts a slot, which is what a slot can welcome.
 * A zeroed struct expects nobody. */
#pragma once

#include <stdint.h>

struct join_backoff {
    uint32_t expected;
    uint16_t joins; /* In this period. */
    uint16_t joins_before;
    uint8_t slots;
    uint8_t log2;
};

/* The gateway's guess. It may count tags that are not there, so only a rise is acted on, and the odds
 * then follow what is heard. */
void join_backoff_expect(struct join_backoff *backoff, uint32_t expected);

void join_backoff_count_slot(struct join_backoff *backoff, unsigned joins_heard);

/* How much of a slot to keep for contention, however much else there is to do. */
unsigned join_backoff_reserved_ticks(const struct join_backoff *backoff);
