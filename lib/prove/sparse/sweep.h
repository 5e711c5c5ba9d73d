/* The exact maximum of a long graph of small pathwidth, by the transfer matrix method: dynamic
 * programming with one table that sweeps over the graph. An entry costs a small fraction of what it
 * does in a bucket tree, and the memory does not grow with the graph's length. */
#ifndef SPARSE_SWEEP_H
#define SPARSE_SWEEP_H

#include "prove/sparse/sweep_table.h"

typedef struct {
    const spin_graph *graph;
    sweep_plan plan; /* without steps if the graph is too wide */
    int64_t unit;    /* divides all weights */
    const table_kernel *kernel;
} sweep;

/* Plans one in which the tables of all steps have at most so many bytes. Close it even after a
 * failure. It can be cancelled. */
bool sweep_open(sweep *s, const spin_graph *g, int64_t most_bytes, error *err);
void sweep_close(sweep *s);

static inline bool sweep_fits(const sweep *s)
{
    return s->plan.steps != NULL;
}

/* For one that fits. Sets the maximum, and if that is above `known`, a point that has it, which
 * takes some times as long. It can be cancelled, and is so early if it could not end in time. */
bool sweep_solve(const sweep *s, int64_t known, int64_t *maximum, spin *best, error *err);

#endif
