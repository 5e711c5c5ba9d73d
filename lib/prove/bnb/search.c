#include "prove/bnb/search.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/base/threshold.h"
#include "prove/bnb/conclude.h"
#include "prove/bnb/methods.h"
#include "prove/sdp/lowrank.h"

#include <math.h>
#include <string.h>

enum {
    PLAIN_SWEEPS = 20000,
    /* Several open nodes for each share even out their work. */
    NODES_PER_SHARE = 8,
};

/* Of the default search effort, for a part that gets a tree: its nodes find solutions too. */
#define GUESS_EFFORT 0.2
/* The most of the time left for each step before the trees, which need the rest: the guesses of all
 * parts, a method's preparation, and a plain bound that a tree follows. */
#define GUESS_FRACTION (1.0 / 3)
#define PREPARATION_FRACTION 0.25
#define PLAIN_FRACTION 0.3
/* What it takes to write a part down, on a slow core. */
#define SECONDS_PER_PART 4e-6
#define PLAIN_TOLERANCE 1e-3

/* The count of the run's nodes at which the search of this part ends. */
static int64_t node_budget(const proof_state *c, const tree *t)
{
    const prove_request *const request = c->request;
    const bool asked = request->nodes >= 0 || request->split > 0 || c->resumed ||
                       monitor_has_deadline(&request->run.watch);
    const part_model part = tree_model(t);
    return t->method->node_budget(&part, asked);
}

/* Whether the part gets a few nodes, which may or may not be enough. */
static bool is_rationed(const proof_state *c, const tree *t)
{
    const int64_t budget = node_budget(c, t);
    return budget > 0 && budget < UNLIMITED_NODES;
}

/* Whether it is high time to write the result, which has a node for each open part. */
static bool is_overdue(const proof_state *c)
{
    return monitor_overdue(&c->request->run.watch, SECONDS_PER_PART * c->components.parts.count);
}

static void warn_of_size(proof_state *c, const tree *t)
{
    const part_model part = tree_model(t);
    const bool may_branch = node_budget(c, t) < t->method->node_budget(&part, true);
    if (!c->warned)
        c->request->notice("%s: a part of %d variables is too large to prove as a rule; expect a "
                           "solution and a gap%s",
                           c->problem->name, t->graph.m - 1,
                           may_branch ? ", or set --time-limit to branch anyway" : "");
    c->warned = true;
}

static bool guess(proof_state *c, tree *t, error *err)
{
    const double size = (double)t->graph.m / c->components.rest.graph.m;
    search_budget budget = {
        .random = rng_split(&c->plan.random),
        .threads = t->graph.m > threshold(LARGE_PART) ? c->request->run.threads : 1,
        .tenure = TENURE_AUTO,
        .watch = monitor_share(&c->request->run.watch, size * GUESS_FRACTION),
        .moves_left = MOVES_UNLIMITED,
    };
    budget.watch.show = NULL;
    memcpy(c->spins, t->best, (size_t)t->graph.m);
    const double effort = t->graph.m > threshold(LARGE_PART) ? 1 : GUESS_EFFORT;
    cancel_scope scope;
    cancel_open(&scope, &c->request->run.watch);
    const part_model part = tree_model(t);
    const bool whole = t->method->guess(&part, effort, &budget, c->spins, err);
    if (!cancel_close(&scope, whole))
        return false;
    tree_offer(t, c->spins);
    return true;
}

/* The plain semidefinite bound, which scales to large sparse parts, for the only open node. */
static bool bound_plainly(proof_state *c, tree *t, node *root, error *err)
{
    const part_model part = tree_model(t);
    const spin_graph *const g = t->method->relaxed_graph(&part);
    if (g == NULL)
        return true;
    const monitor watch =
        monitor_share(&c->request->run.watch, node_budget(c, t) > 0 ? PLAIN_FRACTION : 1);
    const double zero =
        -(double)c->components.rest.graph.constant * g->m / c->components.rest.graph.m;
    const accuracy wanted = {PLAIN_TOLERANCE, {zero, zero}, PLAIN_SWEEPS, &watch};
    prover p;
    factor v = {0};
    certificate shift = {0};
    sdp_outcome outcome;
    cancel_scope scope;
    cancel_open(&scope, &watch);
    /* A root that keeps its bound gets another try when the work is resumed. */
    const bool whole = prover_open(&p, g, false, err) && NEW(shift.y, g->m, err) &&
                       lowrank_solve(&p, &wanted, &c->plan.random, &v, &shift, &outcome, err);
    bool ok = cancel_close(&scope, whole);
    if (whole) {
        const int64_t bound =
            certificate_lower(g, graph_lattice(g), &shift, graph_trivial_bound(g));
        const bool incumbent_refutes_bound = t->found && t->incumbent > bound;
        ok = GUARD(!incumbent_refutes_bound, err);
        root->bound = min64(root->bound, lattice_floor(graph_lattice(&t->graph), bound));
    }
    free(shift.y);
    free(v.rows);
    prover_close(&p);
    return ok;
}

/* The work before the tree, for a part that has had none. */
static bool prepare_part(proof_state *c, tree *t, error *err)
{
    const prove_request *const request = c->request;
    node *const root = tree_root(t);
    const bool large = t->graph.m > threshold(LARGE_PART);
    if (root == NULL || (large && is_overdue(c)) || root->bound < graph_trivial_bound(&t->graph))
        return true;
    if (t->graph.m <= request->leaf_size && t->method->enumerates) {
        graph_enumerate(&t->graph, c->spins);
        tree_offer(t, c->spins);
        tree_close(t);
        return true;
    }
    if (large && !is_rationed(c, t))
        warn_of_size(c, t);
    bool proven = false;
    if (request->heuristics && !guess(c, t, err))
        return false;
    if (large && is_overdue(c))
        return true;
    memcpy(c->spins, t->best, (size_t)t->graph.m);
    if (request->presolve && t->method->solve_outright != NULL &&
        !t->method->solve_outright(&t->graph, &request->run.watch, c->spins, &proven, err))
        return false;
    tree_offer(t, c->spins);
    if (proven)
        tree_close(t);
    if (proven || !large)
        return true;
    return proof_checkpoint(c, err) && bound_plainly(c, t, root, err);
}

/* The gap is divided by size among the parts that are not proven. Those only get fewer, so a later
 * run never allows a part less than this one did. */
static void set_allowance(proof_state *c, const tree *t)
{
    const double value =
        t->found
            ? fabs(spin_model_value(&c->model, c->other_incumbents + t->incumbent)) / c->model.unit
            : 0;
    c->plan.allowance = (int64_t)fmin(
        c->request->gap * value * (t->graph.m - 1) / fmax(c->searched_vertices, 1), 0x1p60);
}

static bool looks_hopeless(const proof_state *c, const tree *t, int64_t bound)
{
    const part_model part = tree_model(t);
    const tree_progress progress = {c->plan.nodes, frontier_size(&t->open), t->incumbent, bound};
    return t->method->looks_hopeless(&part, progress);
}

static bool observe(tree_plan *plan, const tree *t, error *err)
{
    proof_state *const c = (proof_state *)plan;
    const int64_t bound = tree_bound(t);
    set_allowance(c, t);
    const double best = t->found ? spin_model_value(&c->model, c->other_incumbents + t->incumbent)
                                 : NAN,
                 limit = spin_model_bound(&c->model, c->other_bounds + bound).value;
    const double gap =
        t->found ? 100 * fabs(limit - best) / fmax(fabs(best), c->model.unit) : INFINITY;
    const bool empty = !t->found && bound <= t->incumbent;
    trace_note_values(c->course, plan->nodes, best, proof_is_partial(c) || empty ? NAN : limit);
    if (t->found)
        monitor_show(&c->request->run.watch, "%lld nodes, best %.10g, bound %.10g, gap %.3g%%",
                     (long long)plan->nodes, best, limit, gap);
    else
        monitor_show(&c->request->run.watch, "%lld nodes, nothing feasible yet",
                     (long long)plan->nodes);
    if (!c->warned && !c->resumed && c->request->split == 0 && looks_hopeless(c, t, bound)) {
        c->request->notice(
            "%s: the gap is still %.3g%% after %lld nodes, so a proof is likely out of "
            "reach; Ctrl-C, --time-limit or --gap ends with a solution and a bound",
            c->problem->name, gap, (long long)plan->nodes);
        c->warned = true;
    }
    return proof_checkpoint(c, err);
}

static bool is_unproven(const tree *t)
{
    return tree_bound(t) > t->incumbent;
}

static bool search_tree(proof_state *c, tree *t, int64_t most_nodes, size_t most_open, error *err)
{
    if (!is_unproven(t) || monitor_expired(&c->request->run.watch) || is_overdue(c))
        return true;
    most_nodes = min64(most_nodes, node_budget(c, t));
    c->other_incumbents -= t->incumbent;
    c->other_bounds -= tree_bound(t);
    c->plan.most_nodes = c->request->nodes >= 0 ? min64(c->request->nodes, most_nodes) : most_nodes;
    c->plan.most_open = most_open;
    set_allowance(c, t);
    const bool ok = tree_search(t, &c->plan, err);
    c->other_incumbents += t->incumbent;
    c->other_bounds += tree_bound(t);
    return ok;
}

/* The largest part comes last, since a split deals out its nodes. */
static bool search_trees(proof_state *c, error *err)
{
    components *const f = &c->components;
    const int32_t largest = components_largest_open(f);
    for (int32_t p = 0; p < f->parts.count; p++)
        if (p != largest && !search_tree(c, &f->trees[p], UNLIMITED_NODES, SIZE_MAX, err))
            return false;
    const size_t enough =
        c->request->split > 0 ? NODES_PER_SHARE * (size_t)c->request->split : SIZE_MAX;
    return largest < 0 || search_tree(c, &f->trees[largest], UNLIMITED_NODES, enough, err);
}

/* Sets `all` if there was time for them. */
static bool prepare_parts(proof_state *c, bool *all, error *err)
{
    components *const f = &c->components;
    int64_t work = 0;
    for (int32_t p = 0; p < f->parts.count; p++) {
        /* The first small parts are solved whatever the clock says. */
        if (work > threshold(CANCEL_PERIOD) && is_overdue(c))
            return true;
        tree *const t = &f->trees[p];
        if (!prepare_part(c, t, err) || !proof_checkpoint(c, err))
            return false;
        c->searched_vertices += is_unproven(t) ? t->graph.m - 1 : 0;
        work += PART_WORK + (INT64_C(1) << min64(t->graph.m, c->request->leaf_size));
    }
    *all = true;
    return true;
}

/* Clears `ready` if the method's preparation is cancelled. */
static bool choose_method(proof_state *c, tree *t, bool *ready, error *err)
{
    const part_model part = tree_model(t);
    t->method = method_for(&part, &c->plan.rules);
    if (t->method->prepare == NULL)
        return true;
    const monitor watch = monitor_share(&c->request->run.watch, PREPARATION_FRACTION);
    cancel_scope scope;
    cancel_open(&scope, &watch);
    *ready = t->method->prepare(&part, &watch, &t->prepared, err);
    return cancel_close(&scope, *ready);
}

bool proof_search(proof_state *c, error *err)
{
    components *const f = &c->components;
    bool ready = true;
    for (int32_t p = 0; ready && p < f->parts.count; p++)
        if (!choose_method(c, &f->trees[p], &ready, err))
            return false;
    if (!ready)
        return true;
    c->plan.observe = observe;
    bool prepared = false;
    bool ok = prepare_parts(c, &prepared, err);
    if (!prepared)
        return ok;
    c->other_bounds = components_bound(f);
    c->other_incumbents = components_incumbent(f);
    /* Every part gets a bound before any gets a proof, in case a limit ends the work. */
    for (int32_t p = 0; ok && p < f->parts.count; p++)
        if (tree_root(&f->trees[p]) != NULL)
            ok = search_tree(c, &f->trees[p], c->plan.nodes + 1, SIZE_MAX, err);
    /* A better incumbent can bring the value nearer to 0, and so narrow every part's allowance. */
    for (int64_t before = INT64_MIN; ok && before < c->other_incumbents;) {
        before = c->request->gap > 0 ? c->other_incumbents : INT64_MAX;
        ok = search_trees(c, err);
    }
    for (int32_t p = 0; ok && p < f->parts.count; p++)
        if (frontier_size(&f->trees[p].open) > 0 && is_rationed(c, &f->trees[p]))
            warn_of_size(c, &f->trees[p]);
    return ok;
}
