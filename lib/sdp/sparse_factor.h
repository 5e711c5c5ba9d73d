/* The Cholesky factorisation of Diag(y) - M / 2 for a large sparse graph, by CHOLMOD. */
#ifndef SDP_SPARSE_FACTOR_H
#define SDP_SPARSE_FACTOR_H

#include "spin/graph.h"

typedef struct sparse_factor sparse_factor;

/* Orders the graph. NULL if a factorisation would take more than `most_flops` or too much memory.
 */
sparse_factor *sparse_factor_plan(const spin_graph *g, double most_flops, double *flops);

/* Whether the factorisation completes. */
bool sparse_factor_accepts(sparse_factor *f, const double *y);

void sparse_factor_free(sparse_factor *f);

#endif
