/* A depth-first search below one node of a constrained model, for a fixed amount of work. */
#ifndef BNB_DEPTH_FIRST_H
#define BNB_DEPTH_FIRST_H

#include "prove/bnb/visit.h"

/* Lowers the visit's bound, and raises its incumbent. If the node is not closed by that, `vertex`
 * is the one to branch on. The node's ties must all be to vertex 0. */
bool depth_first_search(visit *v, int32_t *vertex, error *err);

#endif
