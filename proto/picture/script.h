/* Runs a diff's script: the bit string that builds the new picture's list of items, by adding new items and
 * by keeping runs of the base's. See "Script" in docs/picture-format.md. Nothing here owns memory. */
#pragma once

#include "proto/picture/picture.h"

#define PICTURE_DIRECTION_BITS 2u
#define PICTURE_INK_BITS 2u
#define PICTURE_SIZE_BITS 10u /* A fill's width or height; enough for PANEL_MAX_WIDTH. */

/* The direction in which text runs, in the glass's scanned coordinates. */
enum picture_direction {
    PICTURE_RIGHTWARD,
    PICTURE_UPWARD,
    PICTURE_LEFTWARD,
    PICTURE_DOWNWARD,
    PICTURE_DIRECTIONS,
};

/* The first item is coded relative to this one: black, empty, at (0, 0). */
#define PICTURE_NO_ITEM ((struct picture_item){.ink = 1})

struct picture_point {
    int32_t x;
    int32_t y;
};

/* Where `item` would be if it were the next glyph after `before` on the same baseline. A script codes only
 * the distance from there, which is short for text. */
struct picture_point picture_predict(enum picture_direction direction, const struct picture_item *before,
                                     const struct picture_item *item);

/* The bits that it takes to write any number from 0 to `value`. */
static inline unsigned picture_bit_length(uint32_t value)
{
    return value ? 32u - (unsigned)__builtin_clz(value) : 0;
}

/* Fills `items` from the script and points `picture` at them. `picture` must already have its body. `base` is
 * the picture that the diff builds on, or one with no items for a whole diff. The result still needs
 * picture_validate. */
enum picture_result picture_run_script(struct picture_bytes script, const struct picture *base,
                                       struct picture *picture, struct picture_item items[PICTURE_MAX_ITEMS]);
