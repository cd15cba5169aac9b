#include "tagfw/nrf52/crystal.h"

#include "tagfw/nrf52/clock.h"
#include "tagfw/nrf52/cpu.h"
#include "tagfw/nrf52/errata.h"

/* 1.5 ms, assumed until a start has been timed. The nRF52832 typically takes 0.36 ms. */
#define UNMEASURED_START_TICKS 50
#define START_MARGIN_TICKS 4 /* About 120 µs, in case a start is slower than the last. */

static bool running;
static bool kept_on;
static uint32_t start_ticks = UNMEASURED_START_TICKS;

bool crystal_is_running(void)
{
    return running;
}

void crystal_start(void)
{
    if (running)
        return;
    uint64_t began = clock_ticks();
    task_run(CLOCK_TASKS_HFCLKSTART, CLOCK_EVENTS_HFCLKSTARTED);
    start_ticks = (uint32_t)(clock_ticks() - began) + START_MARGIN_TICKS;
    running = true;
}

void crystal_keep_on(void)
{
    crystal_start();
    kept_on = true;
}

void crystal_calibrate_rc(void)
{
    crystal_start();
    errata_for_calibration(true);
    task_run(CLOCK_TASKS_CAL, CLOCK_EVENTS_DONE);
    errata_for_calibration(false);
}

void crystal_stop_until(uint64_t tick)
{
    if (running && !kept_on && clock_ticks() + 2 * start_ticks < tick) {
        REG(CLOCK_TASKS_HFCLKSTOP) = 1;
        running = false;
    }
}

uint64_t crystal_start_for(uint64_t tick)
{
    return tick > start_ticks ? tick - start_ticks : 0;
}
