/* Branch and bound on one graph. */
#ifndef BNB_TREE_H
#define BNB_TREE_H

#include "bnb/frontier.h"
#include "bnb/visit.h"

/* No point is better than the incumbent, the open nodes' bounds and `closed` together allow. */
typedef struct {
    spin_graph graph;
    const factored_model *rows; /* that a point must satisfy, or NULL */
    uint64_t *bits;             /* room to test one */
    spin *best;
    bool found; /* `best` satisfies them; otherwise the incumbent lies below every value */
    int64_t incumbent;
    int64_t closed; /* the greatest bound of a node that was closed, or INT64_MIN */
    frontier open;
} tree;

/* For t->graph and t->rows, with no open node and all variables off. Free it even after a failure.
 */
bool tree_init(tree *t, size_t most_bytes, error *err);
void tree_free(tree *t);

/* Opens a node for the whole graph. */
bool tree_plant(tree *t, error *err);

/* Declares that nothing is better than this bound, and drops the open nodes. */
void tree_close(tree *t, int64_t bound);

/* Makes the spins the incumbent, if they are feasible and better. */
void tree_offer(tree *t, const spin *s);

int64_t tree_bound(const tree *t);

typedef struct tree_plan {
    visit_rules rules;
    int32_t threads;
    rng random;
    int64_t allowance; /* nodes within this of the incumbent are closed */
    int64_t nodes;     /* visited so far */
    int64_t most_nodes;
    size_t most_open; /* stop once so many are open */
    /* Called after each node, with the tree's bound. It may change the allowance. May be NULL. */
    void (*observe)(struct tree_plan *plan, const tree *t, int64_t bound);
} tree_plan;

/* Visits nodes until none is open or a limit is reached. Threads do not change the outcome. */
bool tree_search(tree *t, tree_plan *plan, error *err);

#endif
