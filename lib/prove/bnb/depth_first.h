/* A depth-first search below one node of a constrained model, for a fixed amount of work. */
#ifndef BNB_DEPTH_FIRST_H
#define BNB_DEPTH_FIRST_H

#include "prove/bnb/subproblem.h"

/* Lowers the visit's bound, and raises its incumbent. If the node is not closed by that, it ties
 * the variables that it has settled, and `vertex` is the one to branch on. The subproblem's ties
 * must all be to vertex 0. `work` counts the variables and row entries that it may look at. */
bool depth_first_search(subproblem *s, int64_t work, int32_t *vertex, error *err);

/* Only looks for a better point, briefly, near these values of the variables. */
bool depth_first_dive(subproblem *s, const double *leanings, error *err);

#endif
