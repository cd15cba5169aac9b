/* Breaks a row of pixels into the binary decisions that the format codes. The encoder codes them, and
 * the trainer counts them. The caller owns all memory. */
#pragma once

#include <string.h>

#include "proto/picture/rows.h"

typedef void decision_handler(void *context, uint32_t model_context, uint32_t bit);

/* Calls `handle` for each decision of row `y`, and updates `history`; the counterpart of picture_decode_row.
 * Bits of `pixels` past the width are ignored. It is always inlined so that `handle`, which runs for nearly
 * every pixel, is inlined too. */
static inline __attribute__((always_inline)) void row_to_decisions(const uint8_t *pixels, uint8_t *history,
                                                                   unsigned width, unsigned y,
                                                                   decision_handler *handle, void *context)
{
    unsigned bytes = picture_row_bytes(width);
    uint8_t *two_above = picture_history_row(history, width, y);
    const uint8_t *above = picture_history_row(history, width, y + 1);
    uint8_t last_byte = pixels[bytes - 1] & (uint8_t)(0xFFu << (8 * bytes - width));
    bool same = last_byte == above[bytes - 1] && memcmp(pixels, above, bytes - 1) == 0;
    handle(context, PICTURE_CONTEXT_SAME_ROW + history[0], same);
    history[0] = same;

    struct picture_window window = picture_window_at_start(two_above, above);
    for (unsigned i = 0; i < bytes && !same; i++) {
        unsigned count = i + 1 < bytes ? 8 : width - 8 * i;
        uint32_t next = (uint32_t)pixels[i] >> (8 - count), last = window.left & 1u;
        picture_window_load(&window, two_above[i + 1], above[i + 1]);
        if (picture_window_is_flat(&window)) {
            bool stays_flat = next == (last * 0xFFu) >> (8 - count);
            handle(context, PICTURE_CONTEXT_FLAT_BYTE + last, stays_flat);
            if (stays_flat) {
                picture_window_advance(&window, 8, last * 0xFFu);
                continue;
            }
        }
        while (count-- > 0) {
            uint32_t bit = (next >> count) & 1u;
            handle(context, picture_pixel_context(&window), bit);
            picture_window_advance(&window, 1, bit);
        }
    }
    memcpy(two_above, pixels, bytes - 1);
    two_above[bytes - 1] = last_byte;
}
