/* The inner loops of the semidefinite methods. Their rounding differs between instruction sets,
 * which is harmless: a certificate is checked apart from them.
 *
 * A panel holds the vectors of SDP_LANES vertices side by side: the first coordinate of each, then
 * the second, and so on. A symmetric matrix is kept as the square tiles of its lower triangle, row
 * after row, and each tile by rows. Whatever lies beyond the last vertex is 0. */
#ifndef SDP_KERNELS_H
#define SDP_KERNELS_H

#include "core/base/simd.h"
#include "prove/sdp/cuts.h"

/* Strides are multiples of SDP_LANES, and ranks of RANK_STEP. */
enum { SDP_LANES = 16, TILE = SDP_LANES * SDP_LANES, RANK_STEP = 8, MAX_RANK = 512 };

static inline int32_t round_to_lanes(int32_t count)
{
    return (count + SDP_LANES - 1) / SDP_LANES * SDP_LANES;
}

static inline size_t tile_at(int32_t row_panel, int32_t column_panel)
{
    return TILE * ((size_t)row_panel * ((size_t)row_panel + 1) / 2 + (size_t)column_panel);
}

/* The entry (i, j) of such a matrix, for j < i, is at tiled_row(i) + tiled_column(j). */
static inline uint32_t tiled_row(int32_t i)
{
    return (uint32_t)tile_at(i / SDP_LANES, 0) + (uint32_t)(i % SDP_LANES * SDP_LANES);
}

static inline uint32_t tiled_column(int32_t j)
{
    return (uint32_t)(j / SDP_LANES * TILE + j % SDP_LANES);
}

/* A member of a cut, laid out for the inner loops. */
typedef struct {
    uint32_t row, column;
    float sign;
} cut_member;

/* Cuts of one size. */
typedef struct {
    const cut_member *members;
    const float *multipliers;
    float *forces; /* the multipliers that the present point asks for */
    int32_t size, count;
} cut_batch;

typedef struct {
    const float *tiles;      /* M */
    const float *v, *origin; /* panels */
    const float *push;       /* for each column */
    int32_t m, rank;
} gradient_terms;

/* One step of the mixing method, on V by rows. With g_i the weighted sum of the neighbours' rows,
 * v_i moves to the direction of g_i and `momentum` beyond. With a negative momentum nothing moves:
 * along_i becomes g_i . v_i, and across_i the square of what is left of g_i. */
typedef struct {
    const spin_graph *graph;
    const float *weights; /* that single precision takes for the graph's */
    void *v;              /* floats or doubles */
    int32_t rank;         /* a multiple of SDP_LANES */
    double momentum;
    double *along, *across;
} mixing_step;

typedef struct {
    /* No two of the vertices may be neighbours, unless nothing moves. */
    void (*mix_singles)(const mixing_step *step, const int32_t *vertices, int32_t count);
    void (*mix_doubles)(const mixing_step *step, const int32_t *vertices, int32_t count);

    /* One row of the tiles of V V'. */
    void (*form_products)(const float *v, int32_t m, int32_t rank, int32_t panel, float *tiles);

    /* One row of tiles and its mirror image, into a matrix by rows. */
    void (*unpack)(const float *tiles, int32_t panel, float *x, int32_t stride);

    /* Let G be M V, plus each column of `origin` times its `push`. For one panel, along_i becomes
     * g_i . v_i, and pull_i what is left of g_i. M's tiles are 0 on and above the diagonal. */
    void (*multiply)(const gradient_terms *terms, int32_t panel, float *pull, float *along);

    /* The products of RANK_STEP columns of a, from `first` on, with the same ones of b. */
    void (*column_products)(const float *a, const float *b, int32_t panels, int32_t rank,
                            int32_t first, float *products);

    /* In one panel, norm_i v_i + length * scales_i * step_i becomes the new norm_i v_i. */
    void (*move)(float *v, float *norms, int32_t rank, float length, const float *scales,
                 const float *step);

    /* In one panel, the gradient for such steps, where scales_i * step_i stays across origin_i.
     * `change` gets the old gradient less the new. */
    void (*scale_gradient)(const float *pull, const float *norms, const float *scales,
                           const float *origin, int32_t rank, float *gradient, float *change);

    /* Reflects the coordinates from `axis` on, so that it comes nearer to their principal axis. */
    void (*align)(float *v, int32_t panels, int32_t rank, int32_t axis);

    /* Lengths are multiples of SDP_LANES * RANK_STEP. `out` may be one of the terms. */
    float (*dot)(const float *a, const float *b, size_t length);
    void (*combine)(float *out, const float *const *terms, const float *factors, int32_t count,
                    size_t length);

    /* Sets the forces, max(0, multiplier - penalty * slack). Returns what the augmented Lagrangian
     * has beyond <M, X> / 2, if M has those forces. */
    double (*weigh_cuts)(const cut_batch *cuts, const float *products, float penalty);
    void (*add_forces)(const cut_batch *cuts, float *tiles);

    /* These two take X by rows, with NaN on its diagonal. For each j of a panel and each i > j, the
     * first writes to the tiles how far the worst triangle with a vertex before j is violated. */
    void (*triangle_violations)(const float *x, int32_t m, int32_t stride, int32_t panel,
                                float *tiles);

    /* The literal, of a vertex not among these 2, 4 or 6, that is about the most opposed to their
     * sum, and the sum's product with it; -1 if there is none. */
    literal (*most_opposed)(const float *x, int32_t stride, const uint16_t *members, int32_t count,
                            float *product);
} sdp_kernel_table;

extern const sdp_kernel_table sdp_kernels_portable, sdp_kernels_avx2, sdp_kernels_avx512;

static inline const sdp_kernel_table *sdp_kernels_up_to(simd_level widest)
{
#if SIMD_X86
    if (simd_up_to(widest) != SIMD_PORTABLE)
        return simd_up_to(widest) == SIMD_AVX2 ? &sdp_kernels_avx2 : &sdp_kernels_avx512;
#endif
    (void)widest;
    return &sdp_kernels_portable;
}

/* Those for dense matrices. */
static inline const sdp_kernel_table *sdp_kernels(void)
{
    return sdp_kernels_up_to(SIMD_AVX512);
}

#endif
