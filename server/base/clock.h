/* The gateway's clocks, for any thread. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* The wall clock as an instant (see instant.h). It can jump either way, so code that waits for an instant
 * should check at least every second, and not trust one long timer.
 *
 * Tests move it: when $INKRAIL_TEST_CLOCK names a file, the signed 64-bit number of milliseconds in that
 * file (binary, in the machine's byte order) is added. A change to the file counts at once. */
int64_t clock_now(void);

/* The wall clock is the system's, unless it has been raised. From then on it is never less than `instant`
 * plus the time that has passed, whatever the system's says; an instant of 0 undoes that. It is for a gateway
 * whose tags prove that the system's clock is behind (server/delivery/clock_proof.h). */
void clock_raise(int64_t instant);
int64_t clock_raised_by(void); /* In milliseconds; 0 when the system's clock has caught up. */
int64_t clock_system(void);

/* Whether the system says that a time server keeps its clock right. Never while the test clock is in use. */
bool clock_has_time_server(void);

/* Milliseconds from an arbitrary start. Never jumps. */
int64_t clock_steady(void);

/* The steady clock, for waits of minutes to weeks. Tests skip those: a second number in the file of
 * $INKRAIL_TEST_CLOCK is added. */
int64_t clock_running(void);
