/* From reset to main. */
#include <string.h>

#include "tagfw/nrf52/config.h"
#include "tagfw/nrf52/cpu.h"
#include "tagfw/nrf52/errata.h"
#include "tagfw/nrf52/watchdog.h"

/* Set by sections.ld. */
extern char stack_top[], data_image[], data_start[], data_end[], bss_start[], bss_end[];

int main(void);
void startup(void);

void startup(void)
{
    errata_at_boot();
    cpu_init();
    watchdog_start();
    if (nrf_board.has_inductors)
        REG(POWER_DCDCEN) = POWER_DCDCEN_DCDCEN;
    if (nrf_board.chip != NRF52811)
        REG(NVMC_ICACHECNF) = NVMC_ICACHECNF_CACHEEN;

    memcpy(data_start, data_image, (uintptr_t)data_end - (uintptr_t)data_start);
    memset(bss_start, 0, (uintptr_t)bss_end - (uintptr_t)bss_start);
    main();
    cpu_reset();
}

/* The vector table can end here: interrupts are masked, and every fault is escalated to a hard fault. */
__attribute__((section(".vectors"), used)) static const struct {
    void *stack;
    void (*reset)(void);
    void (*non_maskable)(void);
    void (*hard_fault)(void);
} vectors = {stack_top, startup, cpu_reset, cpu_reset};
