/* The probability model of the arithmetic coder, shared by encoder and decoder. Pixels are coded as binary
 * decisions. Each decision has a context, chosen by the pixels around it, and each context has a state of one
 * byte that predicts the decision and adapts to it.
 *
 * Every number here is part of the format; see "Streams" in docs/picture-format.md. Nothing here owns
 * memory. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define PICTURE_PIXEL_CONTEXTS 1024u /* One for each pattern of ten neighbouring pixels. */

/* Two shortcuts, with two contexts each: "this row repeats the one above", and "these eight pixels are the
 * same as all their neighbours". */
enum {
    PICTURE_CONTEXT_SAME_ROW = PICTURE_PIXEL_CONTEXTS,        /* Plus 1 after a repeated row. */
    PICTURE_CONTEXT_FLAT_BYTE = PICTURE_CONTEXT_SAME_ROW + 2, /* Plus the neighbours' value. */
    PICTURE_CONTEXTS = PICTURE_CONTEXT_FLAT_BYTE + 2,
};

/* A state's bit 0 is the likely bit, and the rest is a level of confidence from 0 to this. */
#define PICTURE_MAX_LEVEL 103u

/* The state of every context before it has learnt anything, trained on Inkrail's own labels. */
extern const uint8_t picture_start_states[PICTURE_CONTEXTS];

/* The probability of the unlikely bit, in 65536ths: a half at level 0, and halving every eight levels. */
static inline uint32_t picture_unlikely_probability(uint32_t state)
{
    uint32_t level = state >> 1;
    return ((16u - (level & 7u)) << 11) >> (level >> 3);
}

/* The share of the coder's range that the unlikely bit takes. */
static inline uint32_t picture_split(uint32_t range, uint32_t state)
{
    return (uint32_t)(((uint64_t)range * picture_unlikely_probability(state)) >> 16);
}

/* How many levels a context loses on an unlikely bit. The step is large because a label changes quickly
 * between text, barcode and blank space. */
static inline uint32_t picture_learning_step(uint32_t state)
{
    return 1u + (state >> 3);
}

/* At level 0 the likely bit flips. */
static inline uint8_t picture_state_after_unlikely(uint32_t state)
{
    return (uint8_t)(state < 2 ? state ^ 1u : state - 2 * picture_learning_step(state));
}

/* A likely bit is worth only a fraction of a level, which a byte cannot hold. So the state rises a whole
 * level with a matching probability. The low bits of the coder's range serve as the random number, since
 * encoder and decoder both know them. */
static inline uint8_t picture_state_after_likely(uint32_t state, uint32_t range)
{
    uint32_t unlikely = picture_unlikely_probability(state);
    uint32_t threshold = unlikely * picture_learning_step(state) + ((unlikely * unlikely) >> 15);
    return (uint8_t)((range & 0xFFFFu) < threshold && state < 2 * PICTURE_MAX_LEVEL ? state + 2 : state);
}

/* The neighbours of the pixel being coded, as shift registers. In the two rows above, bit 15 is that pixel's
 * column and higher bits are to its left. In its own row, bit 0 is the pixel to its left. */
struct picture_window {
    uint32_t two_above;
    uint32_t above;
    uint32_t left;
};

/* Both rows must end in a spare byte of 0. */
static inline struct picture_window picture_window_at_start(const uint8_t *two_above, const uint8_t *above)
{
    return (struct picture_window){(uint32_t)two_above[0] << 8, (uint32_t)above[0] << 8, 0};
}

/* Call before coding byte i of a row, with byte i + 1 of the two rows above. */
static inline void picture_window_load(struct picture_window *window, uint8_t two_above, uint8_t above)
{
    window->two_above |= two_above;
    window->above |= above;
}

/* Moves right by `count` pixels, whose values are the low bits of `pixels`. */
static inline void picture_window_advance(struct picture_window *window, unsigned count, uint32_t pixels)
{
    window->two_above <<= count;
    window->above <<= count;
    window->left = window->left << count | pixels;
}

/* Whether all known neighbours of the next eight pixels have one value. 0x3FFC0 selects the twelve columns
 * from two left of those pixels to two right of them. */
static inline bool picture_window_is_flat(const struct picture_window *window)
{
    uint32_t flat = 0u - (window->left & 1u);
    return ((((window->two_above ^ flat) | (window->above ^ flat)) & 0x3FFC0u) |
            ((window->left ^ flat) & 3u)) == 0;
}

/* Three pixels of the row two above, five of the row above, and two to the left. */
static inline uint32_t picture_pixel_context(const struct picture_window *window)
{
    return ((window->two_above >> 14) & 7u) << 7 | ((window->above >> 13) & 31u) << 2 | (window->left & 3u);
}
