#include "core/base/bits.h"

#include "core/base/simd.h"

static void clear_tail(uint64_t *x, int32_t n)
{
    if (n % 64 != 0)
        x[n / 64] &= (UINT64_C(1) << (n % 64)) - 1;
}

void bits_randomize(uint64_t *x, int32_t n, rng *r)
{
    for (size_t w = 0; w < bits_words(n); w++)
        x[w] = rng_next(r);
    clear_tail(x, n);
}

void bits_invert(uint64_t *x, int32_t n)
{
    for (size_t w = 0; w < bits_words(n); w++)
        x[w] = ~x[w];
    clear_tail(x, n);
}

static inline __attribute__((always_inline)) int32_t count_different(const uint64_t *a,
                                                                     const uint64_t *b, int32_t n)
{
    int32_t distance = 0;
#pragma GCC unroll 4
    for (size_t w = 0; w < bits_words(n); w++)
        distance += __builtin_popcountll(a[w] ^ b[w]);
    return distance;
}

#if SIMD_X86
__attribute__((target("popcnt"))) static int32_t count_with_popcnt(const uint64_t *a,
                                                                   const uint64_t *b, int32_t n)
{
    return count_different(a, b, n);
}
#endif

int32_t bits_distance(const uint64_t *a, const uint64_t *b, int32_t n)
{
#if SIMD_X86
    if (simd_active != SIMD_PORTABLE)
        return count_with_popcnt(a, b, n);
#endif
    return count_different(a, b, n);
}

int32_t bits_differences(const uint64_t *a, const uint64_t *b, int32_t n, int32_t *positions)
{
    int32_t count = 0;
    for (size_t w = 0; w < bits_words(n); w++)
        for (uint64_t left = a[w] ^ b[w]; left != 0; left &= left - 1)
            positions[count++] = (int32_t)(64 * w) + __builtin_ctzll(left);
    return count;
}

uint64_t bits_hash(const uint64_t *x, int32_t n)
{
    uint64_t hash = 0;
    for (size_t w = 0; w < bits_words(n); w++)
        hash += mix64(x[w] + (w + 1) * GOLDEN_GAMMA);
    return hash;
}
