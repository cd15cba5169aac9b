/* The gateway's clocks, for any thread. */
#pragma once

#include <stdint.h>

/* The wall clock as an instant (see instant.h). It can jump either way, so code that waits for an instant
 * should check at least every second, and not trust one long timer.
 *
 * Tests move it: when $INKRAIL_TEST_CLOCK names a file, the signed 64-bit number of milliseconds in that
 * file (binary, in the machine's byte order) is added. A change to the file counts at once. */
int64_t clock_now(void);

/* Milliseconds from an arbitrary start. Never jumps. */
int64_t clock_steady(void);

/* The steady clock, for waits of minutes to weeks. Tests skip those: a second number in the file of
 * $INKRAIL_TEST_CLOCK is added. */
int64_t clock_running(void);
