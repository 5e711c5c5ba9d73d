/* The bound at a node from the relaxation with the rows in it: rounds of ADMM and of cuts, for as
 * long as they look like closing the node. */
#ifndef BNB_LIFTING_H
#define BNB_LIFTING_H

#include "prove/bnb/branching.h"

/* The subproblem's graph must be the objective's, with ties to vertex 0 only. Unless it closes the
 * node or can do nothing with it, it sets the warm start and replaces the branch. */
bool bound_by_lifting(subproblem *s, row_branch *branch, error *err);

#endif
