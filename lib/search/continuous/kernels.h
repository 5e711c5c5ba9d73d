/* The matrix product of DCA, for many starts at once. Each start has a lane of its own, so all
 * instruction sets give the same result. */
#ifndef CONTINUOUS_KERNELS_H
#define CONTINUOUS_KERNELS_H

#include "core/base/simd.h"

#include <stddef.h>
#include <stdint.h>

enum { STARTS = 16, PANEL = 8 };

typedef struct __attribute__((aligned(64))) {
    float of[STARTS];
} batch;

/* Sparse if it has columns. A dense one comes in panels of PANEL rows, column after column. */
typedef struct {
    int32_t n;
    size_t *start;
    int32_t *column;
    float *entries;
} float_matrix;

/* y = the matrix times x. y has room for whole panels. */
typedef void (*batch_product)(const float_matrix *m, const batch *x, batch *y);

void multiply_batch_portable(const float_matrix *m, const batch *x, batch *y);
void multiply_batch_avx2(const float_matrix *m, const batch *x, batch *y);
void multiply_batch_avx512(const float_matrix *m, const batch *x, batch *y);

static inline batch_product batch_product_for(simd_level level)
{
#if SIMD_X86
    if (level != SIMD_PORTABLE)
        return level == SIMD_AVX512 ? multiply_batch_avx512 : multiply_batch_avx2;
#endif
    (void)level;
    return multiply_batch_portable;
}

#endif
