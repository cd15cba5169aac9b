/* The interface to a panel's connector: SPI with chip select (CS) and a data/command line (D/C), reset, BUSY
 * and the supply. Every call blocks until it is done. The board owns the struct. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct panel_bus {
    void *context;
    /* Switches the panel's supply, where the board can. Off also releases the pins, through which current
     * would leak into the unpowered panel. */
    void (*power)(void *context, bool on);
    void (*set_reset)(void *context, bool level);
    /* True drives CS low. */
    void (*select)(void *context, bool selected);
    /* Clocks bytes out with D/C at `is_data`. The bytes may be in flash, and of any number. */
    void (*write)(void *context, bool is_data, const uint8_t *bytes, size_t length);
    /* Stops driving the data line, raises D/C, drives CS low if it is high, and then clocks bytes in at no
     * more than 1 MHz. */
    void (*read)(void *context, uint8_t *bytes, size_t length);
    void (*delay_ms)(void *context, uint32_t milliseconds);
    /* Sleeps until BUSY is at `level`; false if the time ran out first. For the short waits only: the
     * refresh itself is waited for as an ACTION_AWAIT_PANEL. */
    bool (*await_busy)(void *context, bool level, uint32_t timeout_ms);
};
