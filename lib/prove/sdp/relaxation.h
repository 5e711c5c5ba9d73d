/* The semidefinite relaxation with cuts, by an augmented Lagrangian on X = V V' in single
 * precision. It only proposes y and multipliers. A prover decides what they are worth. Its
 * functions can be cancelled, after which it must be loaded again. */
#ifndef SDP_RELAXATION_H
#define SDP_RELAXATION_H

#include "core/base/random.h"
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

/* Takes a graph's weights, drops all cuts, and leaves V zero for the caller to fill. */
bool relaxation_load(relaxation *r, const spin_graph *g, int32_t rank, error *err);

/* Adds noise of this size to V, whose vectors need not be unit vectors before a round. */
void relaxation_perturb(relaxation *r, float size, rng *random);

/* Takes up to `steps` steps of L-BFGS, or fewer if the monitor expires. Then it updates the
 * multipliers and drops the idle cuts. */
bool relaxation_round(relaxation *r, int32_t steps, const monitor *watch, error *err);

/* The rank that suits a graph of m vertices. */
int32_t relaxation_rank(int32_t m);

static inline certificate relaxation_certificate(const relaxation *r)
{
    return (certificate){r->y, r->cuts.items, r->cuts.count};
}

void relaxation_free(relaxation *r);

#endif
