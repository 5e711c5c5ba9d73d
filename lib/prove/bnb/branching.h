/* How a node with rows is divided: on one variable, or on a group of which exactly one is 1. */
#ifndef BNB_BRANCHING_H
#define BNB_BRANCHING_H

#include "prove/bnb/subproblem.h"
#include "prove/sdp/restriction.h"

typedef struct {
    /* Of the whole graph. With one, the children set it to 1 and to 0. With more, one child sets
     * the first `split` to 0, and the other sets the rest to 0. The caller makes room for all
     * vertices. */
    int32_t *vertices;
    int32_t count, split;
} row_branch;

/* Each coordinate has its value in a relaxation, from 0 to 1, and a weight that says how much the
 * bound may gain from settling it. There must be a free variable. */
bool branch_choose(const restriction *r, const double *values, const double *weights,
                   row_branch *branch, error *err);

/* Gives the visit its two children. */
bool branch_apply(subproblem *s, const row_branch *branch, error *err);

#endif
