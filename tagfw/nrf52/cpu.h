/* The Cortex-M4 itself, and access to registers. No interrupt is ever taken: a pending one only ends
 * a WFE, and the code that slept looks at the events itself. */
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

/* While an event is armed, it ends cpu_sleep. */
void event_arm(uint32_t event);
void event_disarm(uint32_t event);

/* Sleeps until the event is raised, and clears it. If it never is, the watchdog restarts the chip. */
void event_await(uint32_t event);

/* Triggers a task, and awaits the event that ends it. */
void task_run(uint32_t task, uint32_t event);

void cpu_init(void);

/* To lose no wake-up: call cpu_clear_wakeups, test every armed event, and doze only if none is raised.
 * A doze may end early. */
void cpu_clear_wakeups(void);
void cpu_sleep(void);

/* Stays awake for at least this long. */
void cpu_spin(uint32_t microseconds);

_Noreturn void cpu_reset(void);

/* Starts the program whose vector table is at this address, a multiple of 256. */
_Noreturn void cpu_jump(uint32_t vector_table);
