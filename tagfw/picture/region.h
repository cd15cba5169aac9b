/* The part of flash that holds pictures, and a writer that fills it with bytes in order. Offsets count from
 * the region's start. The caller owns all memory. */
#pragma once

#include "tagfw/hal/flash.h"

#define REGION_WORD_BYTES 4u

struct picture_region {
    const struct flash *flash;
    uint32_t address;
};

static inline const uint8_t *region_at(const struct picture_region *region, uint32_t offset)
{
    return flash_at(region->flash, region->address + offset);
}

/* Collects bytes into words. It erases each page before its first word, even one that reads as erased, since
 * a power cut may have interrupted that erase. */
struct region_writer {
    const struct picture_region *region;
    uint32_t offset; /* Of the next byte. Start it at a page, or at a word that this mount has erased. */
    uint8_t word[REGION_WORD_BYTES];
};

/* `bytes` may be in flash. */
void region_write(struct region_writer *writer, const void *bytes, size_t length);

/* Fills the last word up with zeros, so that all that was written is in flash. */
void region_flush(struct region_writer *writer);
