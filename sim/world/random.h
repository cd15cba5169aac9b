/* Seeded random numbers (SplitMix64). The state is the caller's, and any value will do. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

static inline uint64_t sim_random(uint64_t *state)
{
    uint64_t mixed = *state += 0x9E3779B97F4A7C15u;
    mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9u;
    mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EBu;
    return mixed ^ (mixed >> 31);
}

/* At least 0 and under 1, from the 53 bits that a double holds exactly. */
static inline double sim_random_fraction(uint64_t *state)
{
    return (double)(sim_random(state) >> 11) * 0x1p-53;
}

/* True with this probability. A probability of 0 leaves the state alone. */
static inline bool sim_random_bool(uint64_t *state, double probability)
{
    return probability > 0 && sim_random_fraction(state) < probability;
}

static inline void sim_random_bytes(uint64_t *state, uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++)
        bytes[i] = (uint8_t)sim_random(state);
}
