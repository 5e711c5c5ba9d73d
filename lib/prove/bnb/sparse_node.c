#include "prove/bnb/sparse_node.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/base/order.h"
#include "prove/bnb/without_rows.h"

#include <math.h>
#include <string.h>

/* With a tie for one in so many vertices, a node is bounded again before it is divided. */
enum { TIES_ONE_IN = 20 };

/* Beyond every value of a graph. */
#define VALUE_LIMIT (INT64_C(1) << 62)

/* From a bound on the subproblem's graph, to one that holds for what ties have left out too. */
static int64_t node_bound_of(const sparse_node *n, int64_t bound)
{
    bound = lattice_floor(n->s->values, bound);
    return n->has_tied ? max64(bound, n->s->visit->incumbent) : bound;
}

void sparse_node_close(sparse_node *n)
{
    reduction_free(&n->reduced);
    free(n->spins);
    free(n->vertices);
    n->spins = NULL;
    n->vertices = NULL;
}

bool sparse_node_goes_on(const sparse_node *n)
{
    const visit *const v = n->s->visit;
    return !subproblem_is_closed(n->s) && v->outcome != VISIT_BRANCHED &&
           !monitor_expired(v->rules->watch);
}

bool sparse_node_reduce(sparse_node *n, double work, error *err)
{
    subproblem *const s = n->s;
    sparse_node_close(n);
    if (s->witness != NULL) {
        if (n->has_tied && !s->witness->reduce(s->witness, err))
            return false;
    } else {
        if (!reduce_by_dominance(s, err))
            return false;
        s->visit->bound = min64(s->visit->bound, node_bound_of(n, graph_trivial_bound(&s->graph)));
    }
    if (subproblem_is_closed(s))
        return true;
    if (!reduction_build(&s->graph, &n->reduced, err) || !NEW(n->spins, n->reduced.core.m, err) ||
        !NEW(n->vertices, n->reduced.core.m, err))
        return false;
    for (int32_t v = 0; v < n->reduced.core.m; v++)
        n->vertices[v] = s->vertices[n->reduced.vertices[v]];
    return sparse_node_solve(n, work, err);
}

int64_t sparse_node_cutoff(const sparse_node *n, int64_t allowance)
{
    const subproblem *const s = n->s;
    const int64_t next = lattice_floor(s->values, s->visit->incumbent + allowance) + s->values.step;
    const int64_t limit = VALUE_LIMIT >> n->reduced.shift;
    return clamp64(next, -limit, limit) * (INT64_C(1) << n->reduced.shift) - 1;
}

void sparse_node_take_bound(const sparse_node *n, sparse_proof proof, int64_t bound)
{
    witness *const w = n->s->witness;
    proof.reduced = &n->reduced;
    bound = node_bound_of(n, bound >> n->reduced.shift);
    if (bound >= n->s->visit->bound)
        return;
    if (w == NULL)
        n->s->visit->bound = bound;
    else
        w->take_regions(w, &proof, bound);
}

static void offer_core_point(const sparse_node *n)
{
    subproblem *const s = n->s;
    reduction_expand(&n->reduced, n->spins, s->spins);
    subproblem_offer(s, graph_value(&s->graph, s->spins));
}

bool sparse_node_solve(sparse_node *n, double work, error *err)
{
    const int64_t known = sparse_node_cutoff(n, 0);
    exact_plan plan;
    const spin_graph *const core = &n->reduced.core;
    if (graph_arcs(core) == 0) {
        memset(n->spins, 1, (size_t)core->m);
        offer_core_point(n);
        sparse_node_take_bound(n, (sparse_proof){0}, core->constant);
        return true;
    }
    int64_t maximum = 0;
    cancel_scope scope;
    cancel_open(&scope, n->s->visit->rules->watch);
    const bool whole = exact_open(&plan, core, work, err) &&
                       (!plan.fits || exact_solve(&plan, known, &maximum, n->spins, err));
    if (whole && plan.fits) {
        if (maximum > known)
            offer_core_point(n);
        sparse_node_take_bound(n, (sparse_proof){.exact = &plan}, maximum);
    }
    exact_close(&plan);
    return cancel_close(&scope, whole);
}

bool sparse_node_round(const sparse_node *n, relaxed_pairs relaxed, error *err)
{
    const spin_graph *const core = &n->reduced.core;
    scored_index *order = NULL;
    literal *ties = NULL;
    const bool ok = NEW(order, relaxed.count, err) && NEW(ties, core->m, err);
    if (ok) {
        int32_t count = 0;
        for (int32_t p = 0; p < relaxed.count; p++)
            if (relaxed.pairs[p].weight != 0)
                order[count++] =
                    (scored_index){(int64_t)(1e9 * fmin(fabs(relaxed.correlations[p]), 1)), p};
        sort_by_score(order, (size_t)count);
        for (int32_t i = 0; i < core->m; i++)
            ties[i] = literal_of(i, false);
        for (int32_t k = 0; k < count; k++) {
            const int32_t p = order[k].index;
            ties_join(ties, literal_of(relaxed.pairs[p].a, false),
                      literal_of(relaxed.pairs[p].b, relaxed.correlations[p] < 0));
        }
        ties_flatten(ties, core->m);
        for (int32_t i = 0; i < core->m; i++)
            n->spins[i] = literal_sign(ties[i]);
        graph_descend(core, n->spins);
        offer_core_point(n);
    }
    free(order);
    free(ties);
    return ok;
}

bool sparse_node_keep(sparse_node *n, size_t extra_bytes, error *err)
{
    subproblem *const s = n->s;
    free(s->warm_start);
    n->from = s->warm_start = warm_start_new(n->reduced.core.m, 0, 0, extra_bytes, err);
    for (int32_t v = 0; s->warm_start != NULL && v < n->reduced.core.m; v++)
        s->warm_start->vertices[v] = n->vertices[v];
    return s->warm_start != NULL;
}

bool sparse_node_images(const sparse_node *n, literal **images, error *err)
{
    const subproblem *const s = n->s;
    int32_t *place = NULL; /* in the core, from 1 */
    const bool ok = NEW(*images, n->from->m, err) && NEW(place, s->graph.m, err);
    for (int32_t v = 0; ok && v < n->reduced.core.m; v++)
        place[n->reduced.vertices[v]] = v + 1;
    for (int32_t v = 0; ok && v < n->from->m; v++) {
        const literal l = s->image[n->from->vertices[v]];
        const int32_t at = place[literal_vertex(l)];
        (*images)[v] = at > 0 ? literal_of(at - 1, l & 1) : NO_IMAGE;
    }
    free(place);
    return ok;
}

/* The pair that is least decided, and whose vertices weigh most. It is not one that is tied. */
static const vertex_pair *choose_pair(const sparse_node *n, relaxed_pairs relaxed)
{
    const subproblem *const s = n->s;
    const spin_graph *const core = &n->reduced.core;
    const vertex_pair *chosen = NULL;
    double best = -1;
    ties_flatten(s->ties, s->visit->whole->m);
    for (int32_t p = 0; p < relaxed.count; p++) {
        const int32_t a = relaxed.pairs[p].a, b = relaxed.pairs[p].b;
        const double correlation = relaxed.correlations[p];
        const double weight = (double)graph_row_size(core, a) + (double)graph_row_size(core, b);
        const double merit = fmax(1 - correlation * correlation, 1e-3) * weight;
        if (merit > best &&
            literal_vertex(s->ties[n->vertices[a]]) != literal_vertex(s->ties[n->vertices[b]])) {
            best = merit;
            chosen = &relaxed.pairs[p];
        }
    }
    return chosen;
}

/* Lists in the proof those that are new, with the vertices of the subproblem's graph. */
static void join_forced(const sparse_node *n, relaxed_pairs relaxed, const spin *forced,
                        vertex_pair *tied, sparse_proof *proof)
{
    const int32_t *const vertices = n->reduced.vertices;
    proof->reduced = &n->reduced;
    proof->tied = tied;
    for (int32_t p = 0; p < relaxed.count; p++) {
        const int32_t a = relaxed.pairs[p].a, b = relaxed.pairs[p].b;
        if (forced[p] != 0 && ties_join(n->s->ties, literal_of(n->vertices[a], false),
                                        literal_of(n->vertices[b], forced[p] < 0)))
            tied[proof->tie_count++] = (vertex_pair){vertices[a], vertices[b], 1, forced[p]};
    }
}

bool sparse_node_divide(sparse_node *n, relaxed_pairs relaxed, const spin *forced,
                        sparse_proof proof, node_ending ending, bool *many, error *err)
{
    subproblem *const s = n->s;
    vertex_pair *tied = NULL;
    if (!NEW(tied, n->reduced.core.m, err))
        return false;
    join_forced(n, relaxed, forced, tied, &proof);
    const bool ok = s->witness == NULL || proof.tie_count == 0 ||
                    s->witness->take_ties(s->witness, &proof, err);
    free(tied);
    n->has_tied |= proof.tie_count > 0;
    const vertex_pair *const chosen = ok ? choose_pair(n, relaxed) : NULL;
    *many = chosen == NULL || proof.tie_count > n->reduced.core.m / TIES_ONE_IN;
    if (*many || ending == TIE_ONLY)
        return ok && GUARD(chosen != NULL || proof.tie_count > 0, err);
    s->first = literal_vertex(s->image[n->vertices[chosen->a]]);
    s->second = literal_vertex(s->image[n->vertices[chosen->b]]);
    return subproblem_branch(s, err);
}
