/* What every C test includes: cmocka, seeded random numbers and the switch for exhaustive runs. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

/* True under `scripts/test --full`: run every case, not a seeded sample. */
static inline bool test_is_full(void)
{
    return getenv("INKRAIL_FULL") != NULL;
}

/* SplitMix64. Any seed will do; the same seed gives the same numbers everywhere. */
static inline uint64_t test_random(uint64_t *seed)
{
    uint64_t z = *seed += 0x9E3779B97F4A7C15u;
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9u;
    z = (z ^ (z >> 27)) * 0x94D049BB133111EBu;
    return z ^ (z >> 31);
}

/* A random number from 0 to limit - 1, or 0 when limit is 0. */
static inline uint32_t test_random_below(uint64_t *seed, uint32_t limit)
{
    return (uint32_t)(((test_random(seed) >> 32) * limit) >> 32);
}
