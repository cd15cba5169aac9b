/* The circuit boards that a chip can be emulated on. Their wiring is deliberately not taken from the
 * firmware's configuration, so that a wrong pin there is a violation here. */
#pragma once

#include "sim/world/energy.h"

#define SIM_BOARD_NO_PIN 0xFF /* Other pins are 32 times their port plus their number. */

struct sim_board {
    const char *name;
    enum sim_chip_kind chip;
    uint32_t flash_bytes;
    uint32_t ram_bytes;
    bool has_slow_crystal; /* A 32,768 Hz crystal. */
    bool has_inductors;    /* The DC/DC converter needs them. */
    bool three_wire;       /* The panel is wired for three-wire SPI. Ignored if `bus_select` is a pin. */
    struct {
        uint8_t clock, data, select, data_command, reset, busy, bus_select, power;
    } panel;
    struct {
        uint8_t transmit, receive, request_to_send, clear_to_send;
    } serial;
    uint8_t led;
    uint8_t button;
};

/* `description` is a board's name, followed by any of "three-wire", "crystal" and "dcdc" for a modified
 * board, with spaces between. False if a word is unknown. The name in the result is static. */
bool sim_board_parse(struct sim_board *board, const char *description);
