/* What an idle nRF52811 tag uses, either counted in the emulator or estimated for firmware compiled for
 * the host. Both run the same store from the same seed. */
#pragma once

#include <stdbool.h>

#include "sim/world/energy.h"

struct idle_figures {
    double awake_us[SIM_LOAD_COUNT]; /* In each cycle of 2 s, status reports included. */
    double microamperes;
};

struct idle_figures idle_measure(bool emulated, bool rc_clock_and_ldo, unsigned minutes);
