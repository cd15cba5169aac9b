/* Time since boot, and sleeping until a time or an event. A tick here is one period of the 32,768 Hz clock,
 * not the 100 µs tick of the air protocol. An event is the address of a peripheral's EVENTS register. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define TICKS_PER_SECOND 32768u
#define TICK_US 31 /* Rounded up. */

#define NO_EVENT 0u

/* Takes about a quarter of a second with a crystal. */
void clock_init(void);

uint64_t clock_ticks(void);

/* Microseconds, at the start of the present tick. */
uint64_t clock_now(void);

/* The tick that holds this time, and the first that starts no earlier than it. */
uint64_t clock_tick_at(uint64_t microseconds);
uint64_t clock_tick_after(uint64_t microseconds);

/* Sleeps until the tick `deadline` starts or `event` is raised. True for the event, which is left raised.
 * A long sleep feeds the watchdog. */
bool clock_await(uint32_t event, uint64_t deadline);

/* Has `handler` called at every wake-up inside clock_await; the serial port uses this in place of an
 * interrupt. It returns whether it did any work, and must itself arm the events that it needs. */
void clock_set_wake_handler(bool (*handler)(void));
