#include "tagfw/nrf52/cpu.h"

/* ARMv7-M's own registers, which Nordic's SVDs leave out. */
#define NVIC_ICPR 0xE000E280u
#define SCB_VTOR 0xE000ED08u
#define SCB_AIRCR 0xE000ED0Cu
#define SCB_AIRCR_SYSRESETREQ 0x05FA0004u /* With the key, 0x05FA, that every write needs. */
#define SCB_SCR 0xE000ED10u
#define SCB_SCR_SEVONPEND 0x10u

#define SPINS_PER_MICROSECOND 22 /* 64 MHz, and at least three cycles for each turn of the loop. */

/* Every peripheral is laid out like CLOCK: the event at 0x100 + 4n has bit n of INTENSET and INTENCLR. */
#define PERIPHERAL_OFFSET 0xFFFu

static void write_event_bit(uint32_t event, uint32_t clock_register)
{
    uint32_t bit = ((event - CLOCK_EVENTS_HFCLKSTARTED) & PERIPHERAL_OFFSET) / 4;
    REG((event & ~PERIPHERAL_OFFSET) | (clock_register & PERIPHERAL_OFFSET)) = 1u << bit;
}

void event_arm(uint32_t event)
{
    write_event_bit(event, CLOCK_INTENSET);
}

void event_disarm(uint32_t event)
{
    write_event_bit(event, CLOCK_INTENCLR);
}

void event_await(uint32_t event)
{
    event_arm(event);
    cpu_clear_wakeups();
    while (!REG(event))
        cpu_sleep();
    event_disarm(event);
    event_clear(event);
}

void task_run(uint32_t task, uint32_t event)
{
    event_clear(event);
    dma_barrier();
    REG(task) = 1;
    event_await(event);
    dma_barrier();
}

void cpu_init(void)
{
    __asm__ volatile("cpsid i");
    REG(SCB_SCR) = SCB_SCR_SEVONPEND;
}

void cpu_clear_wakeups(void)
{
    /* Only an interrupt that becomes pending ends a WFE, so none may be left pending. */
    REG(NVIC_ICPR) = UINT32_MAX;
}

void cpu_sleep(void)
{
    /* The NOPs are for erratum 220: a write to RAM just after waking can be lost. */
    __asm__ volatile("dsb; wfe; nop; nop; nop; nop" ::: "memory");
}

void cpu_spin(uint32_t microseconds)
{
    uint32_t turns = microseconds * SPINS_PER_MICROSECOND + 1;
    __asm__ volatile("1: subs %0, #1; bne 1b" : "+r"(turns) : : "cc");
}

void cpu_reset(void)
{
    __asm__ volatile("dsb" ::: "memory");
    REG(SCB_AIRCR) = SCB_AIRCR_SYSRESETREQ;
    for (;;)
        cpu_sleep();
}

void cpu_jump(uint32_t vector_table)
{
    uint32_t stack = REG(vector_table);
    uint32_t entry = REG(vector_table + 4);
    REG(SCB_VTOR) = vector_table;
    __asm__ volatile("dsb; isb; msr msp, %0; bx %1" : : "r"(stack), "r"(entry) : "memory");
    __builtin_unreachable();
}
