/* The bound at a node from the linear relaxation, solved from the parent's basis. */
#ifndef BNB_LINEAR_BOUND_H
#define BNB_LINEAR_BOUND_H

#include "prove/bnb/branching.h"
#include "prove/sdp/linear.h"

/* As bound_by_lifting(). It also ties the variables whose other value the bound rules out, and so
 * the subproblem must be contracted again before further use. `fractional` is the fraction of the
 * free variables that the relaxation leaves undecided. */
bool bound_linearly(subproblem *s, const linear_relaxation *l, row_branch *branch,
                    double *fractional, error *err);

/* Two of its steps. The second leaves the branch as it is if the point is whole. */
bool linear_solve_node(const subproblem *s, const linear_relaxation *l, lp_solver *lp,
                       lp_outcome *outcome, error *err);
bool linear_choose_branch(const subproblem *s, const linear_relaxation *l, const double *point,
                          row_branch *branch, double *fractional, error *err);

#endif
