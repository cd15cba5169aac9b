/* The Cortex-M4 itself, and access to registers. Tasks and events are the addresses of a peripheral's TASKS
 * and EVENTS registers. The firmware has no interrupt handlers: a pending interrupt only wakes the CPU from
 * WFE, and the code that slept then checks the events. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "tagfw/nrf52/registers.h"

#define REG(address) (*(volatile uint32_t *)(address))

/* `value`, shifted into the field that `mask` covers. */
#define FIELD(mask, value) (((uint32_t)(value) << __builtin_ctz(mask)) & (mask))

/* Keeps the compiler from moving accesses to a DMA buffer across this point. */
static inline void dma_barrier(void)
{
    __asm__ volatile("" ::: "memory");
}

static inline void event_clear(uint32_t event)
{
    REG(event) = 0;
    (void)REG(event); /* The write is buffered; reading it back waits for it. */
}

/* An armed event wakes the CPU from cpu_sleep when it is raised. */
void event_arm(uint32_t event);
void event_disarm(uint32_t event);

/* Sleeps until the event is raised, and clears it. If it never is, the watchdog restarts the chip. */
void event_await(uint32_t event);

/* Triggers a task, and awaits the event that ends it. */
void task_run(uint32_t task, uint32_t event);

/* Masks interrupts, and makes pending ones wake the CPU. */
void cpu_init(void);

/* To lose no wake-up: call cpu_clear_wakeups, test every armed event, and call cpu_sleep only if none is
 * raised. cpu_sleep may return early. */
void cpu_clear_wakeups(void);
void cpu_sleep(void);

/* Busy-waits for at least this long. */
void cpu_spin(uint32_t microseconds);

_Noreturn void cpu_reset(void);

/* Starts the program whose vector table is at this address, a multiple of 256. */
_Noreturn void cpu_jump(uint32_t vector_table);
