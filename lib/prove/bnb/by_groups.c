#include "prove/bnb/by_groups.h"

#include "core/base/memory.h"
#include "prove/bnb/depth_first.h"
#include "prove/bnb/group_branching.h"
#include "prove/sdp/group_bound.h"

#include <math.h>
#include <string.h>

/* Without a warm start a round is longer, since all that it gains is inherited. */
enum { COLD_SWEEPS = 300 };
#define COLD_LEAST_GAIN 1e-4

/* A dive for a better point takes as long as several nodes. */
enum { DIVE_ONE_IN = 16 };

typedef struct {
    subproblem *subproblem;
    const group_plan *plan;
    bool warm;
    group_dual dual;
    group_gap gap;
} group_node;

/* False if a group has no label left. */
static bool follow_ties(group_dual *d, const literal *ties)
{
    const literal on = literal_of(0, false), off = literal_of(0, true);
    for (int32_t group = 0; group < d->groups->count; group++) {
        bool taken = false;
        for (int32_t k = 0; k < d->counts[group]; k++)
            taken |= ties[live_vertex(d, group, k)] == on;
        for (int32_t k = d->counts[group] - 1; k >= 0; k--) {
            const literal tie = ties[live_vertex(d, group, k)];
            if (taken ? tie != on : tie == off)
                group_dual_remove(d, group, k);
        }
        if (d->counts[group] == 0)
            return false;
    }
    return true;
}

static int32_t favourite_variable(const group_dual *d, int32_t group)
{
    return d->groups->variables[d->groups->start[group] + group_dual_favourite(d, group)];
}

/* The bound may leave each group one label, and some variable must stay free for a branch. */
static void branch_on_favourite(const group_node *n, row_branch *branch)
{
    for (int32_t group = 0; group < n->dual.groups->count; group++) {
        if (n->dual.counts[group] > 1) {
            branch->vertices[0] = favourite_variable(&n->dual, group) + 1;
            return;
        }
    }
}

static void take_bound(const group_node *n, const group_bound *bound)
{
    subproblem *const s = n->subproblem;
    visit *const v = s->visit;
    const group_dual *const d = &n->dual;
    const int64_t value = group_bound_value(bound, NO_LABEL);
    const int64_t beating = lattice_floor(s->values, v->incumbent) + s->values.step;
    v->bound = value < v->bound ? lattice_floor(s->values, value) : v->bound;
    for (int32_t group = 0; value >= beating && group < d->groups->count; group++) {
        for (int32_t k = 0; k < d->counts[group]; k++) {
            const int32_t label = d->groups->start[group] + live_labels(d, group)[k];
            if (group_bound_value(bound, label) < beating)
                s->ties[live_vertex(d, group, k)] = literal_of(0, true);
        }
    }
}

static bool prove_bound(const group_node *n, const row_branch *branch, error *err)
{
    subproblem *const s = n->subproblem;
    const take_terms take = n->plan->take;
    group_bound bound = {0};
    product_list products = {0};
    bool ok = group_bound_compute(&n->dual, &bound, s->ties, take != NULL ? &products : NULL, err);
    if (ok && take != NULL)
        ok = take(s, &products, branch, err);
    else if (ok)
        take_bound(n, &bound);
    free(products.items);
    free(bound.losses);
    return ok;
}

static bool round_to_point(const group_node *n, error *err)
{
    double *leanings = NULL;
    if (!NEW(leanings, n->subproblem->visit->whole->m, err))
        return false;
    for (int32_t group = 0; group < n->dual.groups->count; group++)
        leanings[favourite_variable(&n->dual, group)] = 1;
    const bool ok = depth_first_dive(n->subproblem, leanings, err);
    free(leanings);
    return ok;
}

static double target_of(const subproblem *s)
{
    return subproblem_target(s, s->visit->allowance) + (double)s->graph.constant;
}

static bool run_round(group_node *n, row_branch *branch, error *err)
{
    subproblem *const s = n->subproblem;
    visit *const v = s->visit;
    n->gap.estimate =
        group_dual_improve(&n->dual, target_of(s), n->warm ? GROUP_SWEEPS : COLD_SWEEPS,
                           n->warm ? GROUP_LEAST_GAIN : COLD_LEAST_GAIN);
    const bool dives = v->rules->heuristics && n->gap.estimate >= target_of(s) &&
                       (!n->warm || rng_below(&v->random, DIVE_ONE_IN) == 0);
    if (dives && !round_to_point(n, err))
        return false;
    n->warm = true;
    n->gap.target = target_of(s);
    branch_on_favourite(n, branch);
    return prove_bound(n, branch, err);
}

static bool prepare_branching(group_node *n, row_branch *branch, error *err)
{
    subproblem *const s = n->subproblem;
    group_dual *const d = &n->dual;
    if (d->total > d->groups->count) {
        group_split split = {0};
        bool small = true;
        if (isfinite(n->plan->most_nodes) &&
            !group_tree_is_small(d, n->gap, n->plan->most_nodes, &s->visit->random, &small, err))
            return false;
        if (!small)
            return true;
        if (!group_split_choose(d, n->gap, &split, err))
            return false;
        *branch = (row_branch){branch->vertices, d->counts[split.group], split.split};
        for (int32_t k = 0; k < branch->count; k++)
            branch->vertices[k] = live_vertex(d, split.group, k);
    }
    const size_t bytes = d->groups->message_count * sizeof *d->messages;
    if (!subproblem_keep_warm_start(s, 0, 0, bytes, err))
        return false;
    memcpy(s->warm_start->extra, d->messages, bytes);
    return true;
}

static bool solve(group_node *n, row_branch *branch, error *err)
{
    subproblem *const s = n->subproblem;
    for (double before = INFINITY; !subproblem_is_closed(s) && follow_ties(&n->dual, s->ties);) {
        if (n->dual.total >= GROUP_SHRINKING * before)
            return prepare_branching(n, branch, err);
        before = n->dual.total;
        if (!run_round(n, branch, err))
            return false;
    }
    return true;
}

bool bound_by_groups(subproblem *s, const group_plan *plan, row_branch *branch, error *err)
{
    const warm_start *const parent = s->visit->node->warm_start;
    group_node n = {.subproblem = s,
                    .plan = plan,
                    .warm = parent != NULL && s->visit->node->relaxation == RELAXATION_GROUPS};
    const bool ok = group_dual_init(&n.dual, plan->groups, n.warm ? parent->extra : NULL, err) &&
                    solve(&n, branch, err);
    group_dual_free(&n.dual);
    return ok;
}
