#include "tagfw/nrf52/nvmc.h"

#include <string.h>

#include "tagfw/nrf52/config.h"
#include "tagfw/nrf52/cpu.h"

static void await_ready(void)
{
    __asm__ volatile("dsb" ::: "memory");
    while (!REG(NVMC_READY))
        continue;
}

static void allow(uint32_t access)
{
    REG(NVMC_CONFIG) = access;
    await_ready();
}

static void program(void *context, uint32_t address, const void *data, size_t length)
{
    (void)context;
    allow(NVMC_CONFIG_WEN_WEN);
    for (size_t offset = 0; offset < length; offset += sizeof(uint32_t)) {
        uint32_t word;
        memcpy(&word, (const uint8_t *)data + offset, sizeof word);
        REG(address + offset) = word;
        await_ready();
    }
    allow(NVMC_CONFIG_WEN_REN);
}

static void erase(void *context, uint32_t page_address)
{
    (void)context;
    allow(NVMC_CONFIG_WEN_EEN);
    REG(NVMC_ERASEPAGE) = page_address;
    await_ready();
    allow(NVMC_CONFIG_WEN_REN);
}

struct flash nvmc_flash(void)
{
    /* 192 KB, 512 KB and 1 MB. */
    static const uint16_t pages[] = {[NRF52811] = 48, [NRF52832] = 128, [NRF52840] = 256};
    return (struct flash){
        .memory = (const uint8_t *)FLASH_PAGE_BYTES,
        .origin = FLASH_PAGE_BYTES,
        .size = pages[nrf_board.chip] * FLASH_PAGE_BYTES,
        .program = program,
        .erase = erase,
    };
}
