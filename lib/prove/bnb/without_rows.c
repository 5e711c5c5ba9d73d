#include "prove/bnb/without_rows.h"

#include "core/base/threshold.h"
#include "prove/bnb/cutting.h"
#include "prove/bnb/packing.h"
#include "prove/bnb/projecting.h"
#include "prove/spin/heuristic.h"

enum { NODES_TO_JUDGE = 30 };

/* Each level of the tree lowers the bound by a fraction of a vertex's worth. With a gap of more
 * vertices than this after the first nodes, the tree has many millions of nodes. */
#define HOPELESS_VERTICES 14

/* A vertex with one edge as heavy as all its others together can follow that edge at no loss. Any
 * number of vertices can do so at once, as long as the edges that they follow form no cycle. */
static bool tie_dominated(subproblem *s)
{
    const spin_graph *const g = &s->graph;
    bool any = false;
    for (int32_t i = 0; i < g->m; i++) {
        int64_t size = 0, heaviest = 0;
        int32_t leader = i == 0 ? 1 : 0;
        EACH_EDGE (k, g, i) {
            size += abs64(g->weight[k]);
            if (abs64(g->weight[k]) > abs64(heaviest)) {
                heaviest = g->weight[k];
                leader = g->column[k];
            }
        }
        if (2 * abs64(heaviest) >= size)
            any |= ties_join(s->ties, literal_of(s->vertices[i], false),
                             literal_of(s->vertices[leader], heaviest < 0));
    }
    return any;
}

bool reduce_by_dominance(subproblem *s, error *err)
{
    const visit_rules *const rules = s->visit->rules;
    for (;;) {
        if (!subproblem_contract(s, s->visit->whole, err))
            return false;
        if (rules->bound == NODE_BOUND_PLANE || s->graph.m <= rules->leaf_size)
            return true;
        if (!tie_dominated(s))
            return true;
    }
}

bool bound_semidefinitely(subproblem *s, relaxation *r, error *err)
{
    if (!prover_open(&s->prover, &s->graph, true, err))
        return false;
    return s->visit->rules->bound == NODE_BOUND_PLANE ? bound_with_plane(s, err)
                                                      : bound_with_cuts(s, r, err);
}

static bool examine(subproblem *s, relaxation *r, error *err)
{
    visit *const v = s->visit;
    if (!reduce_by_dominance(s, err))
        return false;
    v->bound = min64(v->bound, lattice_floor(s->values, graph_trivial_bound(&s->graph)));
    if (!subproblem_is_closed(s) && s->graph.m <= v->rules->leaf_size) {
        v->bound = graph_enumerate(&s->graph, s->spins);
        subproblem_offer(s, v->bound);
    }
    if (!subproblem_is_closed(s) && !bound_semidefinitely(s, r, err))
        return false;
    if (subproblem_is_closed(s) || s->warm_start == NULL)
        return true;
    return subproblem_branch(s, err);
}

int64_t dense_node_budget(const part_model *part, bool asked)
{
    if (part->graph->m > threshold(TREE_PART))
        return 0;
    return asked || part->graph->m <= threshold(LARGE_PART) ? UNLIMITED_NODES : 0;
}

static bool guess(const part_model *part, double effort, search_budget *budget, spin *s, error *err)
{
    return graph_incumbent(part->graph, effort, budget, s, err);
}

static const spin_graph *relaxed_graph(const part_model *part)
{
    return part->graph;
}

static bool looks_hopeless(const part_model *part, tree_progress progress)
{
    const double vertex_worth = (double)progress.incumbent / part->graph->m;
    return progress.nodes == NODES_TO_JUDGE &&
           (double)(progress.bound - progress.incumbent) > HOPELESS_VERTICES * vertex_worth;
}

const node_method method_without_rows = {
    .enumerates = true,
    .node_budget = dense_node_budget,
    .guess = guess,
    .solve_outright = solve_packing,
    .relaxed_graph = relaxed_graph,
    .examine = examine,
    .looks_hopeless = looks_hopeless,
};
