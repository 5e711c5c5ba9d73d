/* The work at a node with rows: a depth-first search, and the relaxation that pays for the model.
 */
#ifndef BNB_ROW_BOUNDS_H
#define BNB_ROW_BOUNDS_H

#include "prove/bnb/by_groups.h"
#include "prove/bnb/method.h"
#include "prove/sdp/linear.h"

/* What all nodes of a part read. */
typedef struct {
    spin_graph priced;
    int64_t *prices;          /* of the rows in it */
    linear_relaxation linear; /* empty unless the model is nearly linear */
    group_model groups;       /* empty unless one-hot groups hold all variables */
    bool grouped;             /* prices then say almost nothing */
    bool liftable;            /* the rows say more than prices can */
} row_relaxations;

/* What lowers a node's bound or adds to its ties. A proof's witness has a table whose steps also
 * write that down, and it keeps no bound and no tie that has come in another way. */
typedef struct row_steps {
    bool (*search)(subproblem *s, int64_t work, int32_t *vertex, error *err);
    bool (*bound_linearly)(subproblem *s, const linear_relaxation *l, row_branch *branch,
                           double *fractional, error *err);
    bool (*bound_priced)(subproblem *s, const int64_t *prices, relaxation *r, error *err);
    take_terms take_terms;
    bool (*branch)(subproblem *s, const row_branch *branch, error *err);
} row_steps;

/* Free them even after a failure. */
bool row_relaxations_build(row_relaxations *r, const spin_graph *g, const constrained_model *m,
                           const monitor *watch, error *err);
void row_relaxations_free(row_relaxations *r);

/* A node method's examine(). The node's ties must all be to vertex 0. */
bool examine_with_rows(subproblem *s, const row_relaxations *relaxations, relaxation *workspace,
                       error *err);

#endif
