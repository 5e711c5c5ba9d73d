/* What proves a bound on a sparse graph. Each kind comes down to regions with whole weights. */
#ifndef SPARSE_SPARSE_PROOF_H
#define SPARSE_SPARSE_PROOF_H

#include "prove/sparse/cycle_bound.h"
#include "prove/sparse/exact.h"
#include "prove/sparse/exact_split.h"
#include "prove/sparse/reduction.h"

/* It owns nothing. */
typedef struct {
    const reduction *reduced; /* may be NULL; otherwise the bound is on its core */

    /* The bound is one of these, unless there are no edges. */
    const exact_plan *exact;
    const cycle_bound *cycles;
    const decomposition *regions;
    const exact_split *split; /* of the regions */

    /* The pairs of the graph that it forces, each at the sign of its weight. */
    const vertex_pair *tied;
    int32_t tie_count;
} sparse_proof;

#endif
