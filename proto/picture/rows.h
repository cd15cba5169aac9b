/* Decodes a stream of arithmetic-coded rows of one bit a pixel. The caller owns all memory. */
#pragma once

#include "proto/picture/format.h"
#include "proto/picture/model.h"

/* Whenever the coder's range falls below this, it is scaled up by a byte. */
#define PICTURE_MIN_RANGE (1u << 24)

/* The arithmetic decoder's position. It holds offsets, not pointers, because its size counts towards
 * PICTURE_STAMP_MEMORY and must be the same on the gateway and on a tag. */
struct picture_stream {
    uint32_t at;
    uint32_t end;
    uint32_t range;
    uint32_t code;
};

/* A history is what the coding of a plane's next row depends on: a byte that tells whether the last row was a
 * repeat, then the last even and the last odd row, each followed by a zero byte. Zero it before the first
 * row. */
#define PICTURE_HISTORY_BYTES(row_bytes) (1u + 2u * ((row_bytes) + 1u))

/* Where in a history row `y` is kept; until it has been coded, row y - 2 is there. */
static inline uint8_t *picture_history_row(uint8_t *history, unsigned width, unsigned y)
{
    return history + 1 + (y & 1u) * (picture_row_bytes(width) + 1);
}

/* `coded` lies within the bytes that start at `origin`. */
struct picture_stream picture_stream_open(const uint8_t *origin, struct picture_bytes coded);

/* Decodes row `y` into the history and returns it. It cannot fail: any bytes decode to some row. `states`
 * holds PICTURE_CONTEXTS states that adapt as it goes; with NULL, the start states are used unchanged, as for
 * a stamp. */
const uint8_t *picture_decode_row(struct picture_stream *stream, const uint8_t *origin, uint8_t *states,
                                  uint8_t *history, unsigned width, unsigned y);
