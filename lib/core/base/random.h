/* Seeded random numbers (SplitMix64), the same on every machine. */
#ifndef BASE_RANDOM_H
#define BASE_RANDOM_H

#include <stdint.h>

/* 2^64 over the golden ratio, made odd. */
#define GOLDEN_GAMMA UINT64_C(0x9E3779B97F4A7C15)

typedef struct {
    uint64_t state;
} rng;

static inline uint64_t mix64(uint64_t z)
{
    z = (z ^ (z >> 30)) * UINT64_C(0xBF58476D1CE4E5B9);
    z = (z ^ (z >> 27)) * UINT64_C(0x94D049BB133111EB);
    return z ^ (z >> 31);
}

static inline uint64_t rng_next(rng *r)
{
    r->state += GOLDEN_GAMMA;
    return mix64(r->state);
}

static inline rng rng_seeded(uint64_t seed)
{
    return (rng){mix64(seed + 1)};
}

/* An independent generator, for a job that may run at any time. */
static inline rng rng_split(rng *r)
{
    return rng_seeded(rng_next(r));
}

/* From 0 to bound - 1. */
static inline int32_t rng_below(rng *r, int32_t bound)
{
    return (int32_t)(((rng_next(r) >> 32) * (uint64_t)bound) >> 32);
}

/* In (0, 1). */
static inline double rng_unit(rng *r)
{
    return ((double)(rng_next(r) >> 12) + 0.5) * 0x1p-52;
}

#endif
