/* The Cholesky factorisation of Diag(y) - M / 2 for a large sparse graph, by CHOLMOD. */
#ifndef SDP_SPARSE_FACTOR_H
#define SDP_SPARSE_FACTOR_H

#include "prove/spin/graph.h"

typedef struct sparse_factor sparse_factor;

/* Both of these can be cancelled. After any failure *f has been freed, and is NULL. */

/* Orders the graph. *f is NULL if a factorisation would take more than `most_flops` or most of the
 * machine's memory. */
bool sparse_factor_plan(sparse_factor **f, const spin_graph *g, double most_flops, double *flops,
                        error *err);

/* Sets `definite` if the factorisation completes. */
bool sparse_factor_test(sparse_factor **f, const double *y, bool *definite, error *err);

void sparse_factor_free(sparse_factor *f);

#endif
