/* Waits for the button and for the panel's BUSY line. Both use the PORT event, the only pin event that adds
 * no current in sleep, so the button is not watched while BUSY is. Deadlines are ticks of
 * tagfw/nrf52/clock.h. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

void inputs_watch_button(void);

/* Sleeps until the deadline; true if a press ended that early, or came since the last call. */
bool inputs_await_button(uint64_t deadline);

/* Sleeps until BUSY is at `level`; false if the deadline came first. */
bool inputs_await_busy(bool level, uint64_t deadline);
