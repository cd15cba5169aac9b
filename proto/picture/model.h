/* The context model, as both the encoder and the decoder must have it: which context a decision is coded
 * in, what a context's state predicts, and how it learns. Nothing here owns memory. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define PICTURE_PIXEL_CONTEXTS 1024u

/* The decisions that spare the coding of pixels. Each has two contexts. */
enum {
    PICTURE_CONTEXT_SAME_ROW = PICTURE_PIXEL_CONTEXTS,        /* Plus 1 after a row that was the same. */
    PICTURE_CONTEXT_FLAT_BYTE = PICTURE_CONTEXT_SAME_ROW + 2, /* Plus the pixel that it is flat with. */
    PICTURE_CONTEXTS = PICTURE_CONTEXT_FLAT_BYTE + 2,
};

/* A state is twice a level of confidence, plus the likely bit. */
#define PICTURE_MAX_LEVEL 103u

/* The state of every context before it has learnt anything, trained on Inkrail's own labels. */
extern const uint8_t picture_start_states[PICTURE_CONTEXTS];

/* The chance of the unlikely bit, in 65536ths: a half at level 0, and halving every eight levels. */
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

/* The levels that a surprise costs. Labels change their nature from row to row, so it pays to be quick. */
static inline uint32_t picture_learning_step(uint32_t state)
{
    return 1u + (state >> 3);
}

static inline uint8_t picture_state_after_unlikely(uint32_t state)
{
    return (uint8_t)(state < 2 ? state ^ 1u : state - 2 * picture_learning_step(state));
}

/* A byte has no room for small steps, so it takes a whole one now and then. The low bits of the coder's
 * range are the dice: both ends know them. */
static inline uint8_t picture_state_after_likely(uint32_t state, uint32_t range)
{
    uint32_t unlikely = picture_unlikely_probability(state);
    uint32_t threshold = unlikely * picture_learning_step(state) + ((unlikely * unlikely) >> 15);
    return (uint8_t)((range & 0xFFFFu) < threshold && state < 2 * PICTURE_MAX_LEVEL ? state + 2 : state);
}

/* The pixels round the one being coded. It lies under bit 15 of the two upper rows, and just after
 * bit 0 of its own. */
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

/* Call before each byte, with the bytes of the upper rows that come after it. */
static inline void picture_window_load(struct picture_window *window, uint8_t two_above, uint8_t above)
{
    window->two_above |= two_above;
    window->above |= above;
}

static inline void picture_window_advance(struct picture_window *window, unsigned count, uint32_t pixels)
{
    window->two_above <<= count;
    window->above <<= count;
    window->left = window->left << count | pixels;
}

/* Whether every known pixel round the next eight is the same. */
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
