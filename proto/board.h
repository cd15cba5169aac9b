/* The boards that firmware is built for. Their codes are on the air and in image headers, so never reuse one.
 * All memory is static. */
#pragma once

enum board_code {
    BOARD_SIMULATED = 1,
    BOARD_NRF52DK = 2,
    BOARD_NRF52840DK = 3,
    BOARD_SOLUM_M3 = 4,
};

/* Set in the code of a wired tag, so that it and the radio tag on the same board refuse each other's
 * images. */
#define BOARD_WIRED 0x80

/* Like "nrf52dk" or "wired-nrf52dk"; NULL for an unknown code. */
const char *board_name(unsigned code);
