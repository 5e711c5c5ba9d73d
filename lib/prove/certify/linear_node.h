/* The linear relaxation at a certified node. */
#ifndef CERTIFY_LINEAR_NODE_H
#define CERTIFY_LINEAR_NODE_H

#include "prove/bnb/branching.h"
#include "prove/sdp/linear.h"

/* As bound_linearly(), for the subproblem of a certified node. */
bool certify_linearly(subproblem *s, const linear_relaxation *l, row_branch *branch,
                      double *fractional, error *err);

/* A take_terms of bnb/by_groups.h. */
bool certify_terms(subproblem *s, const product_list *products, const row_branch *kept, error *err);

#endif
