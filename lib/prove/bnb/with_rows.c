#include "prove/bnb/with_rows.h"

#include "core/base/memory.h"
#include "core/base/threshold.h"
#include "prove/bnb/depth_first.h"
#include "prove/bnb/priced.h"
#include "prove/bnb/without_rows.h"
#include "prove/spin/model.h"
#include "search/constrained/constrained_search.h"

#include <math.h>

enum {
    /* Where the semidefinite bound has lost to the depth-first search's, one node in so many tries
     * it again. */
    RETRY_ONE_IN = 32,
    /* A large model with no pairs gets so many nodes unasked, as they need no matrix. */
    LINEAR_NODES = 100,
    /* Nodes with rows are cheap, and their bounds say little of the work that is left. */
    NODES_TO_JUDGE = 2000,
};

static int64_t node_budget(const part_model *part, bool asked)
{
    const int64_t dense = dense_node_budget(part, asked);
    if (dense > 0 || part->graph->m > threshold(TREE_PART))
        return dense;
    return graph_has_pairs(part->graph) ? 0 : LINEAR_NODES;
}

static bool prepare(const part_model *part, const monitor *watch, void **prepared, error *err)
{
    spin_graph *priced = NULL;
    if (!NEW(priced, 1, err))
        return false;
    *prepared = priced;
    return price_rows(part->graph, part->rows, watch, priced, err);
}

static void release(void *prepared)
{
    graph_free(prepared);
    free(prepared);
}

static const spin_graph *relaxed_graph(const part_model *part)
{
    return part->prepared;
}

static bool guess(const part_model *part, double effort, search_budget *budget, spin *s, error *err)
{
    if (part->graph->m <= threshold(CONSTRAINED_GUESS))
        return true;
    point_list starts = {.n = part->graph->m - 1};
    const constrained_task task = {
        .model = part->rows, .count = 1, .distance = 1, .stop_at = NAN, .starts = &starts};
    constrained_outcome outcome = {0};
    budget->moves_left = (int64_t)(effort * (double)constrained_default_moves(&task));
    const bool ok =
        spins_add_point(s, &starts, err) && constrained_search(&task, budget, &outcome, err);
    if (ok)
        spins_from_point(points_at(&outcome.closest, 0), starts.n, s);
    constrained_outcome_free(&outcome);
    points_free(&starts);
    return ok;
}

/* The semidefinite bound sees only the prices of the rows, and does not always pay. */
static bool relax_if_useful(subproblem *s, relaxation *r, error *err)
{
    visit *const v = s->visit;
    const int64_t searched = v->bound;
    if (!graph_has_pairs(&s->graph) || (v->node->warm_start == NULL && s->graph.m < v->whole->m &&
                                        rng_below(&v->random, RETRY_ONE_IN) != 0))
        return true;
    v->bound = graph_trivial_bound(&s->graph);
    const bool ok = bound_semidefinitely(s, r, err);
    if (v->bound > searched + (searched - v->incumbent) / 2) {
        free(s->warm_start);
        s->warm_start = NULL;
    }
    v->bound = min64(v->bound, searched);
    return ok;
}

static bool examine(subproblem *s, relaxation *r, error *err)
{
    visit *const v = s->visit;
    int32_t vertex = 0;
    v->bound = INT64_MAX;
    if (!depth_first_search(v, &vertex, err))
        return false;
    if (!subproblem_is_closed(s)) {
        if (!subproblem_contract(s, v->prepared, err) || !relax_if_useful(s, r, err))
            return false;
    }
    v->bound = min64(v->bound, v->node->bound);
    if (subproblem_is_closed(s))
        return true;
    s->first = 0;
    s->second = literal_vertex(s->image[vertex]);
    return subproblem_branch(s, err);
}

static bool looks_hopeless(const part_model *part, tree_progress progress)
{
    (void)part;
    return progress.nodes == NODES_TO_JUDGE && progress.open > NODES_TO_JUDGE / 2;
}

const node_method method_with_rows = {
    .node_budget = node_budget,
    .prepare = prepare,
    .release = release,
    .guess = guess,
    .relaxed_graph = relaxed_graph,
    .examine = examine,
    .looks_hopeless = looks_hopeless,
};
