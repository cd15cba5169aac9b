/* Restarts a chip that hangs, awake or asleep. The bootloader starts it, so that it also catches a new
 * image that hangs before its first instruction of set-up. */
#pragma once

/* Far longer than the CPU is ever busy: the bootloader's swap of two images takes about 5 s. */
#define WATCHDOG_SECONDS 60

/* Starts it, or feeds it if it is running already. Nothing stops it. */
void watchdog_start(void);

void watchdog_feed(void);
