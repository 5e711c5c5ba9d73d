/* The arrays of a relaxation, which its solver and its Lagrangian both work on. */
#ifndef SDP_RELAXATION_STATE_H
#define SDP_RELAXATION_STATE_H

#include "prove/sdp/kernels.h"
#include "prove/sdp/prover.h"

enum { HISTORY = 4 };

/* A pair of vertices that some cut has. */
typedef struct {
    uint32_t lower, upper; /* its two places in a matrix */
} cut_pair;

/* Starts zeroed, and can be loaded with one graph after another. */
typedef struct {
    const sdp_kernel_table *kernels;
    int32_t m, stride, rank;
    double scale; /* the graph's units for one of those in the matrices */
    float penalty;
    cut_list cuts; /* their multipliers are in the graph's units */

    float *block; /* holds all arrays down to `row` */
    size_t block_capacity;
    float *v; /* stride x rank, with a unit vector for each vertex and then zero ones */
    float *weights, *matrix, *x; /* stride x stride: the graph's, M, and X */
    float *w, *w_next, *gradient, *gradient_next, *direction, *transposed;
    float *steps[HISTORY], *changes[HISTORY];
    float *inverse_norms, *along, *row;

    /* The cuts, laid out for the inner loop: each is a run of signed indices into `pairs`. */
    cut_pair *pairs;
    uint32_t *pair_at, *entries;
    float *pair_values, *pair_forces, *multipliers, *updated;
    size_t pair_count, pair_at_capacity, pair_capacity, entry_capacity, value_capacity,
        multiplier_capacity;
    size_t size_counts[MAX_CUT_SIZE + 1];

    double *y; /* after a round: in the graph's units, and not yet a certificate */
    size_t y_capacity;
    double estimate;   /* the bound that y would prove if it were one, less the constant */
    double lagrangian; /* the value that the round maximised, in the same terms */
    double residual;   /* about what y falls short by */
    int64_t iterations;
} relaxation;

#endif
