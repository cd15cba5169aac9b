#include "tagfw/nrf52/watchdog.h"

#include "tagfw/nrf52/clock.h"
#include "tagfw/nrf52/config.h"
#include "tagfw/nrf52/cpu.h"

void watchdog_start(void)
{
    if (!REG(WDT_RUNSTATUS)) {
        /* The watchdog starts the RC oscillator. By erratum 132 that may fail within 138 µs of its stopping,
         * as at a reset; this waits well beyond that. */
        if (nrf_board.chip == NRF52832)
            cpu_spin(400);
        REG(WDT_CRV) = WATCHDOG_SECONDS * TICKS_PER_SECOND - 1;
        REG(WDT_CONFIG) = WDT_CONFIG_SLEEP_RUN;
        REG(WDT_TASKS_START) = 1;
    }
    watchdog_feed();
}

void watchdog_feed(void)
{
    REG(WDT_RR) = WDT_RR_RR_RELOAD;
}
