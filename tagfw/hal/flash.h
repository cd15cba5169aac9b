/* The interface to a chip's own flash, or to a model of it. The board owns the memory. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#define FLASH_PAGE_BYTES 4096u

/* Addresses count from the start of the chip's flash. A word is written once between erases, and a
 * power cut leaves the word or page being worked on undefined. Both calls block until they are done. */
struct flash {
    void *context;
    const uint8_t *memory; /* Flash is mapped: address A reads as memory[A - origin]. */
    uint32_t origin;       /* The first mapped address; not 0 on a chip, where that would be NULL. */
    uint32_t size;         /* The address just past the end. */
    /* `address` and `length` are multiples of 4; `data` may have any alignment, and may be in flash. */
    void (*program)(void *context, uint32_t address, const void *data, size_t length);
    void (*erase)(void *context, uint32_t page_address);
};

static inline const uint8_t *flash_at(const struct flash *flash, uint32_t address)
{
    return flash->memory + (address - flash->origin);
}
