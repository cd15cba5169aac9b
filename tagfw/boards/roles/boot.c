/* The bootloader's main. startup.c has started the watchdog, whose period is longer than any swap of
 * images. */
#include "tagfw/boot/boot.h"
#include "tagfw/hal/flash_map.h"
#include "tagfw/nrf52/clock.h"
#include "tagfw/nrf52/cpu.h"
#include "tagfw/nrf52/nvmc.h"

int main(void)
{
    struct flash flash = nvmc_flash();
    if (boot_prepare(&flash) != BOOT_NO_IMAGE)
        cpu_jump(FLASH_RUNNING_SLOT + IMAGE_HEADER_BYTES);

    /* There is no image yet, so wait for one to be flashed. clock_await feeds the watchdog, whose reset would
     * lock the debug port. */
    clock_init();
    for (;;)
        clock_await(NO_EVENT, UINT64_MAX);
}
