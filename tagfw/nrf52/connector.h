/* The struct panel_bus of an nRF52 board, on the pins in `nrf_board.panel`. All state is static. */
#pragma once

#include "tagfw/hal/panel_bus.h"

/* Sets the pins up, with the panel's supply off where the board can switch it. */
struct panel_bus connector_open(void);
