/* The arrays of a relaxation, which its solver and its Lagrangian both work on. */
#ifndef SDP_RELAXATION_STATE_H
#define SDP_RELAXATION_STATE_H

#include "core/base/team.h"
#include "prove/sdp/kernels.h"
#include "prove/sdp/prover.h"

/* The steps that L-BFGS remembers, and the products that it needs after each. */
enum { HISTORY = 2, STEP_PRODUCTS = 2 * HISTORY + 2 };

/* Multiplications in a product of matrices that take as long as one unit of work (base/cancel.h).
 */
enum { PRODUCTS_PER_UNIT = 64 };

typedef struct {
    cut_batch cuts;
    double value; /* that weigh_cuts() has returned */
} weighed_batch;

/* Starts zeroed, and can be loaded with one graph after another. kernels.h has the layouts. */
typedef struct {
    const sdp_kernel_table *kernels;
    team *team; /* the caller's, or NULL */
    int32_t m, stride, panels, rank;
    double scale;   /* the graph's units for one of those in the matrices */
    float penalty;  /* the caller may change it between rounds */
    double barrier; /* the gap that the barrier leaves, in the graph's units; the caller sets it */
    cut_list cuts;  /* their multipliers are in the graph's units */

    float *block; /* holds all arrays down to `step_products` */
    size_t block_capacity;
    float *x;                           /* X by rows, after relaxation_form_x() */
    float *weights, *matrix, *products; /* tiles: the graph's, M, and X */
    float *v;                           /* panels, as are the next lines */
    float *pull;                        /* the gradient of the Lagrangian at V */
    float *origin, *scales, *gradient;  /* of the coordinates in which a round searches */
    float *steps[HISTORY], *changes[HISTORY];
    float *norms, *along, *crowding; /* for each vertex */
    float *step_products;            /* STEP_PRODUCTS for each panel */

    float overlaps[MAX_RANK], push[MAX_RANK]; /* of each column with the origin's; its barrier */

    /* The cuts, laid out for the inner loop. */
    weighed_batch *batches;
    cut_member *members;
    float *multipliers, *forces, *mean_forces;
    int32_t batch_count;
    size_t pair_count; /* of all cuts together */
    size_t batch_capacity, member_capacity, multiplier_capacity;

    double barrier_value; /* its share of the last evaluation */
    double *y;            /* after a round: in the graph's units, and not yet a certificate */
    size_t y_capacity;
    double estimate;   /* the bound that y would prove if it were one, less the constant */
    double lagrangian; /* the value that the round maximised, in the same terms */
    double residual;   /* about what y falls short by */
    int64_t iterations;
} relaxation;

static inline size_t panel_size(const relaxation *r)
{
    return (size_t)r->rank * SDP_LANES;
}

/* Coordinate k of vertex i's vector. */
static inline float *relaxation_entry(const relaxation *r, int32_t i, int32_t k)
{
    return r->v + (size_t)(i / SDP_LANES) * panel_size(r) + (size_t)(k * SDP_LANES + i % SDP_LANES);
}

#endif
