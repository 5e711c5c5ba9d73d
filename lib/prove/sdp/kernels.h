/* The inner loops of the semidefinite methods. Their rounding differs between instruction sets,
 * which is harmless: a certificate is checked apart from them. */
#ifndef SDP_KERNELS_H
#define SDP_KERNELS_H

#include "core/base/simd.h"
#include "prove/spin/graph.h"

/* Ranks, and the rows and strides of float matrices, are multiples of this. */
enum { SDP_LANES = 8, MAX_RANK = 512 };

static inline int32_t round_to_lanes(int32_t count)
{
    return (count + SDP_LANES - 1) / SDP_LANES * SDP_LANES;
}

/* The rows from `first` up to `end`. A long kernel is called on one block after another, so that
 * it can be stopped between them. */
typedef struct {
    int32_t first, end;
} row_block;

typedef struct {
    /* With g_i the weighted sum of the neighbours' rows of V, sets y_i = g_i . v_i / 2, and moves
     * v_i to the direction of g_i and `momentum` beyond. With a negative momentum nothing moves,
     * and it adds the squares of the g_i's parts across the v_i to `across`. */
    void (*mix)(const spin_graph *g, const double *weights, double *v, int32_t rank,
                double momentum, double *y, row_block rows, double *across);

    /* c = a b, for a of rows x inner and b of inner x columns, all by rows. With `lower`, only the
     * lower triangle of c is sure to be set. */
    void (*multiply)(const float *a, const float *b, float *c, int32_t rows, int32_t inner,
                     int32_t columns, bool lower);

    /* The same for one block of c's rows, which starts at a multiple of SDP_LANES. */
    void (*multiply_block)(const float *a, const float *b, float *c, row_block rows, int32_t inner,
                           int32_t columns, bool lower);

    /* v_i = w_i / |w_i|; also its transpose, of rank x stride, and each 1 / |w_i|. */
    void (*normalise)(const float *w, int32_t rows, int32_t rank, float *v, float *transposed,
                      int32_t stride, float *inverse_norms);

    /* along_i = g_i . v_i, and then g_i becomes its part across v_i, times scale_i. */
    void (*project)(float *g, const float *v, const float *scale, int32_t rows, int32_t rank,
                    float *along);

    float (*dot)(const float *a, const float *b, size_t count);

    /* out = alpha a + beta b, which may overwrite either. Returns out . probe. */
    float (*combine)(float *out, float alpha, const float *a, float beta, const float *b,
                     const float *probe, size_t count);

    /* For each j < i, how far the worst triangle on i, j and an earlier vertex is violated. */
    void (*triangle_violations)(const float *x, int32_t stride, int32_t i, float *violations);

    /* The literal, of a vertex not among these, that is most opposed to their sum, and the sum's
     * product with it; -1 if there is none. `sums` is room for a row. */
    literal (*most_opposed)(const float *x, int32_t stride, const uint16_t *members, int32_t count,
                            float *sums, float *product);
} sdp_kernel_table;

extern const sdp_kernel_table sdp_kernels_portable, sdp_kernels_avx2;

/* Matrices at nodes are too narrow to gain from wider vectors, so AVX-512 CPUs use AVX2 here. */
static inline const sdp_kernel_table *sdp_kernels(void)
{
#if SIMD_X86
    if (simd_active != SIMD_PORTABLE)
        return &sdp_kernels_avx2;
#endif
    return &sdp_kernels_portable;
}

#endif
