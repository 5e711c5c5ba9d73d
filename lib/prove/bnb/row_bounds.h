/* The work at a node with rows: a depth-first search, and the relaxation that pays for the model.
 */
#ifndef BNB_ROW_BOUNDS_H
#define BNB_ROW_BOUNDS_H

#include "prove/bnb/method.h"
#include "prove/sdp/linear.h"

/* What all nodes of a part read. */
typedef struct {
    spin_graph priced;
    linear_relaxation linear; /* empty unless the model is nearly linear */
    bool grouped;             /* prices then say almost nothing */
    bool liftable;            /* the rows say more than prices can */
} row_relaxations;

/* Free them even after a failure. */
bool row_relaxations_build(row_relaxations *r, const spin_graph *g, const constrained_model *m,
                           const monitor *watch, error *err);
void row_relaxations_free(row_relaxations *r);

/* A node method's examine(). The node's ties must all be to vertex 0. */
bool examine_with_rows(subproblem *s, const row_relaxations *relaxations, relaxation *workspace,
                       error *err);

#endif
