/* Workarounds for silicon faults that need Nordic's undocumented registers. The others are beside the
 * code that they concern; docs/firmware.md lists them all. */
#pragma once

#include <stdbool.h>

/* Call it first after a reset, since it corrects the RAM's trim. */
void errata_at_boot(void);

/* Once, after the radio is configured. */
void errata_for_radio(void);

/* With true before the RC oscillator's calibration, with false after it. */
void errata_for_calibration(bool calibrating);
