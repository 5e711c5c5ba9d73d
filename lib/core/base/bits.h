/* Points of {0,1}^n, packed 64 to a word. Bits past n are always 0. */
#ifndef BASE_BITS_H
#define BASE_BITS_H

#include "core/base/random.h"

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

static inline size_t bits_words(int32_t n)
{
    return ((size_t)n + 63) / 64;
}

static inline bool bits_get(const uint64_t *x, int32_t i)
{
    return (x[i >> 6] >> (i & 63)) & 1;
}

static inline void bits_flip(uint64_t *x, int32_t i)
{
    x[i >> 6] ^= UINT64_C(1) << (i & 63);
}

static inline void bits_put(uint64_t *x, int32_t i, bool on)
{
    x[i >> 6] = (x[i >> 6] & ~(UINT64_C(1) << (i & 63))) | (uint64_t)on << (i & 63);
}

static inline void bits_copy(uint64_t *to, const uint64_t *from, int32_t n)
{
    memcpy(to, from, bits_words(n) * sizeof *to);
}

static inline bool bits_equal(const uint64_t *a, const uint64_t *b, int32_t n)
{
    return memcmp(a, b, bits_words(n) * sizeof *a) == 0;
}

void bits_randomize(uint64_t *x, int32_t n, rng *r);
void bits_invert(uint64_t *x, int32_t n);

/* The Hamming distance. */
int32_t bits_distance(const uint64_t *a, const uint64_t *b, int32_t n);

/* Lists the positions at which a and b differ, and returns their number. */
int32_t bits_differences(const uint64_t *a, const uint64_t *b, int32_t n, int32_t *positions);

uint64_t bits_hash(const uint64_t *x, int32_t n);

#endif
