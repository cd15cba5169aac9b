/* The 32 MHz crystal, which the radio needs and which draws a hundred times the sleeping chip's current. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

bool crystal_is_running(void);

/* Sleeps until it is stable; returns at once if it is running. */
void crystal_start(void);

/* Starts it for good, for a board on mains power. */
void crystal_keep_on(void);

/* Trims the slow RC oscillator against it, in about 17 ms. Once is enough: the tag core follows the drift
 * from the beacons, and each calibration would be a step for it to learn anew. */
void crystal_calibrate_rc(void);

/* Stops it, unless it is held or `tick` is too near for that to pay. */
void crystal_stop_until(uint64_t tick);

/* The last tick at which crystal_start still has it stable by `tick`. It learns from each start. */
uint64_t crystal_start_for(uint64_t tick);
