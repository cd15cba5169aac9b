/* What the port needs to know of a board. Each file in tagfw/boards/config defines `nrf_board`, and
 * link-time optimisation folds it into the code. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum nrf_chip {
    NRF52811,
    NRF52832,
    NRF52840,
};

/* Pins are numbered as PSEL registers take them. */
#define P0(number) (number)
#define P1(number) (32 + (number))
#define NO_PIN 0xFF

struct panel_pins {
    uint8_t clock;
    uint8_t data;
    uint8_t select;
    uint8_t data_command;
    uint8_t reset;
    uint8_t busy;
    uint8_t bus_select; /* High for 3-wire. NO_PIN where it is strapped. */
    uint8_t power;      /* High for on. NO_PIN where the panel is always powered. */
};

struct serial_pins {
    uint8_t transmit;
    uint8_t receive;
    uint8_t request_to_send;
    uint8_t clear_to_send;
};

struct nrf_board {
    enum nrf_chip chip;
    bool has_slow_crystal; /* 32,768 Hz. Without one the clock is the chip's RC oscillator. */
    bool has_inductors;    /* For the DC/DC regulator. If true without them, the chip stops. */
    bool three_wire;       /* The panel takes 9-bit words and has no D/C line. */
    uint8_t led;           /* Active low. */
    uint8_t button;        /* Active low. */
    struct panel_pins panel;
    struct serial_pins serial;
    /* Puts the board's other chips in their lowest-power state, and keeps them off the panel's bus. */
    void (*disable_other_devices)(void);
};

extern const struct nrf_board nrf_board;
