#include "proto/picture/rows.h"

#include <string.h>

struct decoder {
    struct picture_stream stream;
    const uint8_t *origin;
    const uint8_t *states;
    uint8_t *learning; /* The same as `states`, or NULL. */
};

/* A stream reads as zeros past its end, which lets the encoder leave trailing zeros off. */
static inline void shift_in(struct picture_stream *stream, const uint8_t *origin)
{
    stream->code = stream->code << 8 | (stream->at < stream->end ? origin[stream->at++] : 0u);
}

struct picture_stream picture_stream_open(const uint8_t *origin, struct picture_bytes coded)
{
    uint32_t start = (uint32_t)(coded.data - origin);
    struct picture_stream stream = {start, start + coded.length, UINT32_MAX, 0};
    for (unsigned i = 0; i < sizeof stream.code; i++)
        shift_in(&stream, origin);
    return stream;
}

static inline uint32_t decode_bit(struct decoder *decoder, uint32_t context)
{
    struct picture_stream *stream = &decoder->stream;
    uint32_t state = decoder->states[context];
    uint32_t split = picture_split(stream->range, state);
    uint32_t bit = state & 1u;
    stream->range -= split;
    if (stream->code < stream->range) {
        if (decoder->learning)
            decoder->learning[context] = picture_state_after_likely(state, stream->range);
    } else {
        bit ^= 1u;
        stream->code -= stream->range;
        stream->range = split;
        if (decoder->learning)
            decoder->learning[context] = picture_state_after_unlikely(state);
    }
    while (stream->range < PICTURE_MIN_RANGE) {
        stream->range <<= 8;
        shift_in(stream, decoder->origin);
    }
    return bit;
}

/* `row` holds the row two above on entry. Each byte is overwritten once the window has passed it. */
static inline void decode_pixels(struct decoder *decoder, uint8_t *row, const uint8_t *above, unsigned width)
{
    struct picture_window window = picture_window_at_start(row, above);
    for (unsigned i = 0; 8 * i < width; i++) {
        unsigned count = width - 8 * i < 8 ? width - 8 * i : 8;
        uint32_t last = window.left & 1u;
        picture_window_load(&window, row[i + 1], above[i + 1]);
        if (picture_window_is_flat(&window) && decode_bit(decoder, PICTURE_CONTEXT_FLAT_BYTE + last)) {
            picture_window_advance(&window, 8, last * 0xFFu);
        } else {
            for (unsigned k = 0; k < count; k++)
                picture_window_advance(&window, 1, decode_bit(decoder, picture_pixel_context(&window)));
        }
        row[i] = (uint8_t)(window.left << (8 - count));
    }
}

const uint8_t *picture_decode_row(struct picture_stream *stream, const uint8_t *origin, uint8_t *states,
                                  uint8_t *history, unsigned width, unsigned y)
{
    struct decoder decoder = {*stream, origin, states ? states : picture_start_states, states};
    uint8_t *row = picture_history_row(history, width, y);
    const uint8_t *above = picture_history_row(history, width, y + 1);
    history[0] = (uint8_t)decode_bit(&decoder, PICTURE_CONTEXT_SAME_ROW + history[0]);
    if (history[0])
        memcpy(row, above, picture_row_bytes(width));
    else
        decode_pixels(&decoder, row, above, width);
    *stream = decoder.stream;
    return row;
}
