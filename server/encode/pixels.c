#include "server/encode/pixels.h"

#include "server/encode/decisions.h"
#include "server/encode/numbers.h"

#define HISTORY_BYTES PICTURE_HISTORY_BYTES(PICTURE_MAX_ROW_BYTES)

struct coder {
    struct buffer *coded;
    uint64_t low; /* The next four bytes, and above them a carry into those already written. */
    uint32_t range;
    uint8_t *states;
};

static void write_top_byte(struct buffer *coded, uint64_t low)
{
    uint8_t *written = (uint8_t *)coded->data;
    bool carry = low >> 32;
    for (size_t at = coded->size; carry && at > 0; at--)
        carry = ++written[at - 1] == 0;
    buffer_add_byte(coded, (char)(low >> 24));
}

static inline void shift_out(struct coder *coder)
{
    write_top_byte(coder->coded, coder->low);
    coder->low = (uint32_t)(coder->low << 8);
}

/* Codes one decision, and returns the context's next state. */
static inline __attribute__((always_inline)) uint8_t code_bit(struct coder *coder, uint32_t state,
                                                              uint32_t bit)
{
    uint32_t split = picture_split(coder->range, state);
    uint8_t learnt;
    coder->range -= split;
    if (bit == (state & 1u)) {
        learnt = picture_state_after_likely(state, coder->range);
    } else {
        coder->low += coder->range;
        coder->range = split;
        learnt = picture_state_after_unlikely(state);
    }
    for (; coder->range < PICTURE_MIN_RANGE; coder->range <<= 8)
        shift_out(coder);
    return learnt;
}

static inline __attribute__((always_inline)) void code_and_learn(void *context, uint32_t model_context,
                                                                 uint32_t bit)
{
    struct coder *coder = context;
    coder->states[model_context] = code_bit(coder, coder->states[model_context], bit);
}

static inline __attribute__((always_inline)) void code_as_trained(void *coder, uint32_t model_context,
                                                                  uint32_t bit)
{
    code_bit(coder, picture_start_states[model_context], bit);
}

/* Ends the stream with one more byte, chosen so that it and the zeros after it lie within the range. Trailing
 * zeros are left off, since the decoder supplies them. */
static void finish(struct coder coder)
{
    write_top_byte(coder.coded, coder.low + PICTURE_MIN_RANGE - 1);
    size_t size = coder.coded->size;
    while (size > 0 && coder.coded->data[size - 1] == 0)
        size--;
    buffer_truncate(coder.coded, size);
}

void pixels_add_backdrop(struct buffer *out, const struct bitmap *bitmap)
{
    uint8_t states[PICTURE_CONTEXTS];
    memcpy(states, picture_start_states, sizeof states);
    uint8_t histories[2][HISTORY_BYTES] = {0};
    struct buffer coded = {0};
    struct coder coder = {&coded, 0, UINT32_MAX, states};
    for (unsigned y = 0; y < bitmap->height; y++)
        for (unsigned plane = 0; plane < 2 && bitmap->planes[plane]; plane++)
            row_to_decisions(bitmap->planes[plane] + y * bitmap->stride, histories[plane], bitmap->width, y,
                             code_and_learn, &coder);
    finish(coder);
    add_number(out, coded.size + 1);
    buffer_add(out, coded.data, coded.size);
    buffer_free(&coded);
}

void pixels_add_stamp(struct buffer *out, const struct glyph_mask *mask)
{
    uint8_t history[HISTORY_BYTES] = {0};
    struct buffer coded = {0};
    struct coder coder = {&coded, 0, UINT32_MAX, NULL};
    for (unsigned y = 0; y < mask->height; y++)
        row_to_decisions(mask->bits + y * picture_row_bytes(mask->width), history, mask->width, y,
                         code_as_trained, &coder);
    finish(coder);
    add_number(out, mask->width);
    add_number(out, mask->height);
    add_number(out, coded.size);
    buffer_add(out, coded.data, coded.size);
    buffer_free(&coded);
}
