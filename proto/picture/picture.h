/* A picture as a tag holds it: a backdrop of coded pixels, and a list of items painted over it.
 * Nothing here owns memory. */
#pragma once

#include <stdbool.h>

#include "proto/picture/format.h"

#define PICTURE_FILL 0xFFu

/* The decoder's RAM for stamps, in bytes. The stamps that cross any one row must fit it together. */
#define PICTURE_STAMP_MEMORY 1024u

/* A fill paints a rectangle in one ink; a placement paints a stamp's set pixels in one ink. Tags write this
 * struct to flash as it is, so its layout is fixed. */
struct picture_item {
    uint16_t x;
    uint16_t y;
    uint16_t width;
    uint16_t height;
    uint8_t stamp; /* An index into the body's stamps, or PICTURE_FILL. */
    uint8_t ink;
};

struct picture {
    struct picture_geometry geometry;
    struct picture_bytes body;
    const struct picture_item *items;
    uint32_t item_count;
};

/* The item's share of PICTURE_STAMP_MEMORY. */
uint32_t picture_item_memory(const struct picture_item *item);

/* Whether the items are within PICTURE_MAX_ITEMS and, on every row, within PICTURE_STAMP_MEMORY. */
bool picture_items_fit(const struct picture_item *items, uint32_t count);

/* Checks the geometry, and that every item lies on the glass and matches its stamp. A reader relies on this
 * to stay inside its buffers. */
enum picture_result picture_validate(const struct picture *picture);

/* A picture's check is a CRC-32 over both what the tag holds and what that decodes to. This gives the CRC of
 * the geometry, items and body. Continue it over the rows of pixels, then call picture_check_finish. */
uint32_t picture_check_start(const struct picture *picture);

static inline uint32_t picture_check_finish(uint32_t crc)
{
    return crc ? crc : 1; /* 0 stands for no picture. */
}

/* Paints one row of an item in `planes`, the second of which may be NULL. `mask` has a bit for each of the
 * item's pixels in that row; NULL paints them all. */
void picture_paint_row(uint8_t *const planes[2], const struct picture_item *item, const uint8_t *mask);
