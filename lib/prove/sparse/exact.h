/* The maximum of a graph by dynamic programming: by a bucket tree or by a sweep, whichever is less
 * work. */
#ifndef SPARSE_EXACT_H
#define SPARSE_EXACT_H

#include "prove/sparse/buckets.h"
#include "prove/sparse/sweep.h"

/* A sweep passes so many bytes, and traces its point back, in the time that a bucket tree takes for
 * an entry. */
enum { SWEEP_BYTES_PER_ENTRY = 8 };

typedef struct {
    const spin_graph *graph;
    bool fits;
    sweep sweep;      /* if that fits */
    bucket_tree tree; /* otherwise */
} exact_plan;

/* For at most the work of so many entries of a bucket tree. Close it even after a failure. It can
 * be cancelled. */
bool exact_open(exact_plan *plan, const spin_graph *g, double work, error *err);
void exact_close(exact_plan *plan);

/* For a plan that fits. Sets the maximum, and at least if that is above `known`, a point that has
 * it. It can be cancelled. */
bool exact_solve(const exact_plan *plan, int64_t known, int64_t *maximum, spin *best, error *err);

/* The vertex that is eliminated when k others are left. */
static inline int32_t exact_vertex(const exact_plan *plan, int32_t k)
{
    return sweep_fits(&plan->sweep) ? plan->sweep.plan.steps[plan->graph->m - 1 - k].vertex
                                    : plan->tree.buckets[k].vertex;
}

#endif
