/* The node method for a graph alone: dominance, enumeration and the semidefinite bound. */
#ifndef BNB_WITHOUT_ROWS_H
#define BNB_WITHOUT_ROWS_H

#include "prove/bnb/method.h"

extern const node_method method_without_rows;

/* Its steps, for other methods to use. */

/* Contracts the whole graph, and ties each vertex to an edge that dominates its others. */
bool reduce_by_dominance(subproblem *s, error *err);

/* The semidefinite bound that the rules ask for, on the subproblem's graph. Unless it closes the
 * node or the time runs out, it sets the pair and the warm start. */
bool bound_semidefinitely(subproblem *s, relaxation *r, error *err);

int64_t dense_node_budget(const part_model *part, bool asked);

#endif
