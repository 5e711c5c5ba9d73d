/* Branch and bound on one graph. */
#ifndef BNB_TREE_H
#define BNB_TREE_H

#include "prove/bnb/frontier.h"
#include "prove/bnb/method.h"

/* No point is better than the incumbent and the bounds of the nodes together allow. A node is open,
 * deferred or being visited, and is dropped only once it cannot beat the incumbent. */
typedef struct {
    spin_graph graph;
    const constrained_model *rows; /* that a point must satisfy, or NULL */
    uint64_t *bits;                /* room to test one */
    const node_method *method;     /* set before the search */
    void *prepared;                /* by that method; the tree frees it */
    tree_lesson lesson;            /* of the first visit that has learnt one */
    spin *best;
    bool found; /* `best` satisfies them; otherwise the incumbent lies below every value */
    int64_t incumbent;
    frontier open;
    node_list deferred; /* within the allowance of the incumbent, and kept for a narrower one */
    int64_t deferred_bound;
    const visit *visits; /* JOB_SLOTS of them during tree_search(), and otherwise NULL */
} tree;

/* For t->graph and t->rows, with no node and all variables off. Free it even after a failure. */
bool tree_init(tree *t, size_t most_bytes, error *err);
void tree_free(tree *t);

static inline part_model tree_model(const tree *t)
{
    return (part_model){&t->graph, t->rows, t->prepared};
}

/* Opens a node for the whole graph. */
bool tree_open_root(tree *t, error *err);

/* The only node, if it is the whole graph. Otherwise NULL. */
node *tree_root(const tree *t);

/* Declares the incumbent optimal, and drops the nodes. */
void tree_close(tree *t);

/* Makes the spins the incumbent, if they are feasible and better. */
void tree_offer(tree *t, const spin *s);

int64_t tree_bound(const tree *t);

/* Steps through the nodes that may beat the incumbent: start `cursor` at 0, and NULL is the end. */
const node *tree_next_node(const tree *t, size_t *cursor);
size_t tree_count_nodes(const tree *t);

typedef struct tree_plan {
    visit_rules rules;
    int32_t threads;
    rng random;
    int64_t allowance; /* nodes within this of the incumbent are deferred */
    int64_t nodes;     /* visited so far */
    int64_t most_nodes;
    size_t most_open; /* stop once so many are open */
    /* Called after each node, while no other changes the tree. It may change the allowance. */
    bool (*observe)(struct tree_plan *plan, const tree *t, error *err);
    /* Optional. Sees every visit, even one that has failed, before its children are opened. */
    bool (*note)(struct tree_plan *plan, visit *v, error *err);
} tree_plan;

/* Visits nodes until none is open or a limit is reached. Threads do not change the outcome. */
bool tree_search(tree *t, tree_plan *plan, error *err);

#endif
