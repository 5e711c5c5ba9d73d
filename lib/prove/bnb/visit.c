#include "prove/bnb/subproblem.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "prove/bnb/depth_first.h"

#include <math.h>
#include <string.h>

/* Where the semidefinite bound has lost to the depth-first search's, one node in so many tries it
 * again. */
enum { RETRY_ONE_IN = 32 };

bool subproblem_is_closed(const subproblem *s)
{
    return s->visit->bound <= s->visit->incumbent + s->visit->allowance;
}

double subproblem_target(const subproblem *s, int64_t allowance)
{
    return (double)(lattice_floor(s->values, s->visit->incumbent + allowance) + s->values.step -
                    s->graph.constant);
}

void subproblem_take_bound(subproblem *s, const certificate *c)
{
    s->visit->bound = certificate_lower(&s->graph, s->values, c, s->visit->bound);
}

void subproblem_offer(subproblem *s, int64_t value)
{
    visit *const v = s->visit;
    if (value <= v->incumbent || v->rules->rows != NULL)
        return;
    graph_expand(s->image, v->whole->m, s->spins, v->point);
    v->incumbent = v->rules->heuristics ? graph_descend(v->whole, v->point) : value;
    v->improved = true;
}

bool subproblem_keep_warm_start(subproblem *s, int32_t rank, size_t cut_count, error *err)
{
    s->warm_start = warm_start_new(s->graph.m, rank, cut_count, err);
    if (s->warm_start != NULL)
        memcpy(s->warm_start->vertices, s->vertices, (size_t)s->graph.m * sizeof *s->vertices);
    return s->warm_start != NULL;
}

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

static bool reduce(subproblem *s, error *err)
{
    const visit *const v = s->visit;
    const int32_t m = v->whole->m;
    memcpy(s->ties, v->node->ties, (size_t)m * sizeof *s->ties);
    do {
        ties_flatten(s->ties, m);
        graph_free(&s->graph);
        if (!graph_contract(v->rules->rows != NULL ? v->rules->priced : v->whole, s->image,
                            ties_number(s->ties, m, s->image, s->vertices), &s->graph, err))
            return false;
    } while (v->rules->bound == NODE_BOUND_LOWRANK && v->rules->rows == NULL &&
             s->graph.m > v->rules->leaf_size && tie_dominated(s));
    s->values = graph_lattice(&s->graph);
    return true;
}

static bool branch(subproblem *s, error *err)
{
    visit *const v = s->visit;
    const int32_t m = v->whole->m;
    for (int32_t side = 0; side < 2; side++) {
        node *const child = node_new(m, v->bound, err);
        if (child == NULL)
            return false;
        v->children[side] = child;
        child->share = v->node->share;
        memcpy(child->ties, s->ties, (size_t)m * sizeof *s->ties);
        ties_join(child->ties, literal_of(s->vertices[s->first], false),
                  literal_of(s->vertices[s->second], side));
        ties_flatten(child->ties, m);
        child->warm_start = s->warm_start;
        if (s->warm_start != NULL)
            s->warm_start->holders++;
    }
    return true;
}

static bool relax(subproblem *s, relaxation *r, error *err)
{
    return prover_open(&s->prover, &s->graph, true, err) &&
           (s->visit->rules->bound == NODE_BOUND_PLANE ? bound_with_plane(s, err)
                                                       : bound_with_cuts(s, r, err));
}

/* The semidefinite bound sees only the prices of the rows, and does not always pay. */
static bool relax_if_useful(subproblem *s, relaxation *r, error *err)
{
    visit *const v = s->visit;
    const int64_t dived = v->bound;
    if (!graph_has_pairs(&s->graph) || (v->node->warm_start == NULL && s->graph.m < v->whole->m &&
                                        rng_below(&v->random, RETRY_ONE_IN) != 0))
        return true;
    v->bound = graph_trivial_bound(&s->graph);
    const bool ok = relax(s, r, err);
    if (v->bound > dived + (dived - v->incumbent) / 2) {
        free(s->warm_start);
        s->warm_start = NULL;
    }
    v->bound = min64(v->bound, dived);
    return ok;
}

static bool examine_with_rows(subproblem *s, relaxation *r, error *err)
{
    visit *const v = s->visit;
    int32_t vertex = 0;
    v->bound = INT64_MAX;
    if (!depth_first_search(v, &vertex, err) ||
        !(subproblem_is_closed(s) || (reduce(s, err) && relax_if_useful(s, r, err))))
        return false;
    v->bound = min64(v->bound, v->node->bound);
    v->outcome = subproblem_is_closed(s) ? VISIT_CLOSED : VISIT_BRANCHED;
    if (v->outcome == VISIT_CLOSED)
        return true;
    s->first = 0;
    s->second = literal_vertex(s->image[vertex]);
    return branch(s, err);
}

static bool examine(subproblem *s, relaxation *r, error *err)
{
    visit *const v = s->visit;
    if (!reduce(s, err))
        return false;
    v->bound = min64(v->bound, lattice_floor(s->values, graph_trivial_bound(&s->graph)));
    if (!subproblem_is_closed(s) && s->graph.m <= v->rules->leaf_size) {
        v->bound = graph_enumerate(&s->graph, s->spins);
        subproblem_offer(s, v->bound);
    }
    if (!subproblem_is_closed(s) && !relax(s, r, err))
        return false;
    if (subproblem_is_closed(s)) {
        v->outcome = VISIT_CLOSED;
        return true;
    }
    if (s->warm_start == NULL)
        return true;
    v->outcome = VISIT_BRANCHED;
    return branch(s, err);
}

void visit_node(visit *v, relaxation *r)
{
    const int32_t m = v->whole->m;
    subproblem s = {.visit = v};
    v->outcome = VISIT_STOPPED;
    v->bound = v->node->bound;
    if (monitor_expired(v->rules->watch))
        return;
    cancel_scope scope;
    cancel_open(&scope, v->rules->watch);
    const bool whole = NEW(s.ties, m, &v->err) && NEW(s.image, m, &v->err) &&
                       NEW(s.vertices, m, &v->err) && NEW(s.spins, m, &v->err) &&
                       (v->rules->rows != NULL ? examine_with_rows : examine)(&s, r, &v->err);
    v->failed = !cancel_close(&scope, whole) || (!whole && v->outcome != VISIT_STOPPED);
    if (!whole)
        v->bound = min64(v->bound, v->node->bound);
    if (s.warm_start != NULL && s.warm_start->holders == 0)
        free(s.warm_start);
    prover_close(&s.prover);
    graph_free(&s.graph);
    free(s.ties);
    free(s.image);
    free(s.vertices);
    free(s.spins);
}
