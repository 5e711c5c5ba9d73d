/* How the nodes of a part are bounded and divided. Each method is a table in a file of its own, and
 * methods.c chooses one for each part. The tree, its limits and its stored nodes are the same for
 * all: a node is a list of ties. */
#ifndef BNB_METHOD_H
#define BNB_METHOD_H

#include "prove/bnb/subproblem.h"
#include "prove/sdp/relaxation.h"
#include "search/tabu/budget.h"

#define UNLIMITED_NODES INT64_MAX

/* How far the search of a part has come. */
typedef struct {
    int64_t nodes; /* visited in this run */
    size_t open;
    int64_t incumbent, bound;
} tree_progress;

typedef struct {
    /* Whether a part that is no larger than a leaf is enumerated, with no other step. */
    bool enumerates;

    /* Whether each deferred node must stay as it is, whatever memory that takes. */
    bool keeps_nodes;

    /* How many nodes the part may have. `asked` says that the user has set a limit or resumed. */
    int64_t (*node_budget)(const part_model *part, bool asked);

    /* Optional. Makes what all nodes of the part read, which release() frees, even after a failure.
     * If it is cancelled, the run ends with the bound that it has. */
    bool (*prepare)(const part_model *part, const monitor *watch, void **prepared, error *err);
    void (*release)(void *prepared);

    /* Improves the spins heuristically, with this fraction of the default effort. */
    bool (*guess)(const part_model *part, double effort, search_budget *budget, spin *s,
                  error *err);

    /* Optional. Tries to find the optimum without a tree, and sets `proven` if `best` then is one.
     * It is tried briefly before the guess, which may take longer than that, and again after it. */
    bool (*solve_outright)(const part_model *part, bool briefly, const monitor *watch, spin *best,
                           bool *proven, error *err);

    /* The graph whose plain semidefinite bound a large part gets before its tree, or NULL for none.
     * At a feasible point, it is never below the part's graph. */
    const spin_graph *(*relaxed_graph)(const part_model *part);

    /* Lowers the visit's bound, offers any better point, and calls subproblem_branch() unless that
     * closes the node or the time runs out. It runs on any thread, whose workspace `r` is, and can
     * be cancelled. */
    bool (*examine)(subproblem *s, relaxation *r, error *err);

    /* Whether to tell the user now that a proof is unlikely. */
    bool (*looks_hopeless)(const part_model *part, tree_progress progress);
} node_method;

#endif
