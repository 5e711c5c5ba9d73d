/* The depth-first search on rows, as a `search` step. */
#ifndef CERTIFY_SEARCH_STEPS_H
#define CERTIFY_SEARCH_STEPS_H

#include "prove/bnb/subproblem.h"

/* As depth_first_search(), for the subproblem of a certified node. */
bool certify_search(subproblem *s, int64_t work, int32_t *vertex, error *err);

#endif
