#include "proto/board.h"

#include <stddef.h>

#define WIRED "wired-"

const char *board_name(unsigned code)
{
    static const char *const names[] = {
        [BOARD_SIMULATED] = WIRED "simulated",
        [BOARD_NRF52DK] = WIRED "nrf52dk",
        [BOARD_NRF52840DK] = WIRED "nrf52840dk",
        [BOARD_SOLUM_M3] = WIRED "solum-m3",
    };
    unsigned board = code & ~(unsigned)BOARD_WIRED;
    if (board < BOARD_SIMULATED || board >= sizeof names / sizeof names[0])
        return NULL;
    /* A radio tag's name is the wired tag's without its prefix. */
    return names[board] + (code & BOARD_WIRED ? 0 : sizeof WIRED - 1);
}
