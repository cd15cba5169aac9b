/* Starts and stops the 32 MHz crystal. The radio needs it, but it draws a hundred times the sleeping chip's
 * current. Ticks are those of tagfw/nrf52/clock.h. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

bool crystal_is_running(void);

/* Sleeps until it is stable; returns at once if it is running. */
void crystal_start(void);

/* Starts it and never stops it again, for a board on mains power. */
void crystal_keep_on(void);

/* Calibrates the 32,768 Hz RC oscillator against it, in about 17 ms. Call it only at boot: the tag learns the
 * remaining drift from the beacons, and would have to learn it again after each calibration. */
void crystal_calibrate_rc(void);

/* Says that it is not needed before `tick`. Stops it, unless it is kept on or would have to restart almost at
 * once. */
void crystal_stop_until(uint64_t tick);

/* The last tick at which to call crystal_start for it to be stable by `tick`, going by how long the last
 * start took. */
uint64_t crystal_start_for(uint64_t tick);
