#include "prove/bnb/search.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/base/threshold.h"
#include "prove/bnb/conclude.h"
#include "prove/bnb/methods.h"
#include "prove/bnb/sparse_method.h"
#include "prove/bnb/with_penalties.h"
#include "prove/sdp/lowrank.h"

#include <math.h>
#include <string.h>

enum {
    PLAIN_SWEEPS = 20000,
    /* Several open nodes for each share even out their work. */
    NODES_PER_SHARE = 8,
    /* A part that would get a tree only on demand gets so many nodes all the same, if its plain
     * bound leaves a gap of no more than the mean worth of so many vertices. */
    TRIAL_NODES = 16,
    TRIAL_GAP_VERTICES = 8,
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

static int64_t method_budget(const proof_state *proof, const tree *t)
{
    const prove_request *const request = proof->request;
    const bool asked = request->nodes >= 0 || request->split > 0 || proof->resumed ||
                       monitor_has_deadline(&request->run.watch);
    const part_model part = tree_model(t);
    return t->method->node_budget(&part, asked);
}

static bool is_on_trial(const proof_state *proof, const tree *t)
{
    const part_model part = tree_model(t);
    return method_budget(proof, t) == 0 && t->method->node_budget(&part, true) > 0;
}

static bool deserves_trial(const tree *t)
{
    const double vertex_worth = (double)(t->incumbent - t->graph.constant) / t->graph.m;
    return (double)(tree_bound(t) - t->incumbent) <= TRIAL_GAP_VERTICES * vertex_worth;
}

/* The count of the run's nodes at which the search of this part ends. */
static int64_t node_budget(const proof_state *proof, const tree *t)
{
    return is_on_trial(proof, t) ? TRIAL_NODES : method_budget(proof, t);
}

/* Whether the part gets a few nodes, which may or may not be enough. */
static bool is_rationed(const proof_state *proof, const tree *t)
{
    const int64_t budget = node_budget(proof, t);
    return budget > 0 && budget < UNLIMITED_NODES;
}

/* Whether it is high time to write the result, which has a node for each open part. */
static bool is_overdue(const proof_state *proof)
{
    return monitor_overdue(&proof->request->run.watch,
                           SECONDS_PER_PART * proof->components.parts.count);
}

static void warn_of_size(proof_state *proof, const tree *t)
{
    const part_model part = tree_model(t);
    const bool may_branch = node_budget(proof, t) < t->method->node_budget(&part, true);
    if (!proof->warned)
        proof->request->notice(
            "%s: a part of %d variables is too large to prove as a rule; expect a "
            "solution and a gap%s",
            proof->problem->name, t->graph.m - 1,
            may_branch ? ", or set --time-limit to branch anyway" : "");
    proof->warned = true;
}

static bool guess(proof_state *proof, tree *t, error *err)
{
    const double size = (double)t->graph.m / proof->components.rest.graph.m;
    search_budget budget = {
        .random = rng_split(&proof->plan.random),
        .threads = t->graph.m > threshold(LARGE_PART) ? proof->request->run.threads : 1,
        .tenure = TENURE_AUTO,
        .watch = monitor_share(&proof->request->run.watch, size * GUESS_FRACTION),
        .moves_left = MOVES_UNLIMITED,
    };
    budget.watch.show = NULL;
    memcpy(proof->spins, t->best, (size_t)t->graph.m);
    const double effort = t->graph.m > threshold(LARGE_PART) ? 1 : GUESS_EFFORT;
    cancel_scope scope;
    cancel_open(&scope, &proof->request->run.watch);
    const part_model part = tree_model(t);
    const bool whole = t->method->guess(&part, effort, &budget, proof->spins, err);
    if (!cancel_close(&scope, whole))
        return false;
    tree_offer(t, proof->spins);
    return true;
}

/* The plain semidefinite bound, which scales to large sparse parts, for the only open node. */
static bool bound_plainly(proof_state *proof, tree *t, node *root, error *err)
{
    const part_model part = tree_model(t);
    const spin_graph *const g = t->method->relaxed_graph(&part);
    if (g == NULL)
        return true;
    const monitor watch =
        monitor_share(&proof->request->run.watch, node_budget(proof, t) > 0 ? PLAIN_FRACTION : 1);
    const double zero =
        -(double)proof->components.rest.graph.constant * g->m / proof->components.rest.graph.m;
    const accuracy wanted = {PLAIN_TOLERANCE, {zero, zero}, PLAIN_SWEEPS, &watch};
    prover p;
    factor v = {0};
    certificate shift = {0};
    sdp_outcome outcome;
    cancel_scope scope;
    cancel_open(&scope, &watch);
    /* A root that keeps its bound gets another try when the work is resumed. */
    bool whole = prover_open(&p, g, false, err) && NEW(shift.y, g->m, err);
    p.team = lowrank_team(g, proof->request->run.threads);
    whole = whole && lowrank_solve(&p, &wanted, &proof->plan.random, &v, &shift, &outcome, err);
    team_close(p.team);
    bool ok = cancel_close(&scope, whole);
    if (whole) {
        const int64_t bound =
            certificate_lower(g, graph_lattice(g), &shift, graph_trivial_bound(g));
        const bool incumbent_refutes_bound = t->found && t->incumbent > bound;
        ok = GUARD(!incumbent_refutes_bound, err);
        root->bound = min64(root->bound, lattice_floor(graph_lattice(&t->graph), bound));
    }
    free(shift.y);
    free(v.vectors);
    prover_close(&p);
    return ok;
}

static bool try_outright(proof_state *proof, tree *t, bool briefly, bool *proven, error *err)
{
    const part_model part = tree_model(t);
    memcpy(proof->spins, t->best, (size_t)t->graph.m);
    if (proof->request->presolve && t->method->solve_outright != NULL &&
        !t->method->solve_outright(&part, briefly, &proof->request->run.watch, proof->spins, proven,
                                   err))
        return false;
    tree_offer(t, proof->spins);
    return true;
}

/* The work before the tree, for a part that has had none. */
static bool prepare_part(proof_state *proof, tree *t, error *err)
{
    const prove_request *const request = proof->request;
    node *const root = tree_root(t);
    const bool large = t->graph.m > threshold(LARGE_PART);
    if (root == NULL || (large && is_overdue(proof)) ||
        root->bound < graph_trivial_bound(&t->graph))
        return true;
    bool proven = t->graph.m <= request->leaf_size && t->method->enumerates;
    if (proven)
        graph_enumerate(&t->graph, proof->spins);
    else if (t->rows == NULL && request->presolve && request->bound == NODE_BOUND_AUTO &&
             !eliminate_if_cheap(&t->graph, &request->run.watch, proof->spins, &proven, err))
        return false;
    if (!proven && !try_outright(proof, t, true, &proven, err))
        return false;
    if (proven) {
        tree_offer(t, proof->spins);
        tree_close(t);
        return true;
    }
    if (large && !is_rationed(proof, t))
        warn_of_size(proof, t);
    if (request->heuristics && !guess(proof, t, err))
        return false;
    if (large && is_overdue(proof))
        return true;
    if (!try_outright(proof, t, false, &proven, err))
        return false;
    if (proven)
        tree_close(t);
    if (proven || !large)
        return true;
    return proof_checkpoint(proof, err) && bound_plainly(proof, t, root, err);
}

/* The gap is divided by size among the parts that are not proven. Those only get fewer, so a later
 * run never allows a part less than this one did. */
static void set_allowance(proof_state *proof, const tree *t)
{
    const double value =
        t->found ? fabs(spin_model_value(&proof->model, proof->other_incumbents + t->incumbent)) /
                       proof->model.unit
                 : 0;
    proof->plan.allowance = (int64_t)fmin(
        proof->request->gap * value * (t->graph.m - 1) / fmax(proof->searched_vertices, 1), 0x1p60);
}

static bool looks_hopeless(const proof_state *proof, const tree *t, int64_t bound)
{
    const part_model part = tree_model(t);
    const tree_progress progress = {proof->plan.nodes, frontier_size(&t->open), t->incumbent,
                                    bound};
    return t->method->looks_hopeless(&part, progress);
}

static bool observe(tree_plan *plan, const tree *t, error *err)
{
    proof_state *const proof = (proof_state *)plan;
    const int64_t bound = tree_bound(t);
    set_allowance(proof, t);
    const double best = t->found ? spin_model_value(&proof->model,
                                                    proof->other_incumbents + t->incumbent)
                                 : NAN,
                 limit = spin_model_bound(&proof->model, proof->other_bounds + bound).value;
    const double gap =
        t->found ? 100 * fabs(limit - best) / fmax(fabs(best), proof->model.unit) : INFINITY;
    const bool empty = !t->found && bound <= t->incumbent;
    trace_note_values(proof->course, plan->nodes, best,
                      proof_is_partial(proof) || empty ? NAN : limit);
    if (t->found)
        monitor_show(&proof->request->run.watch, "%lld nodes, best %.10g, bound %.10g, gap %.3g%%",
                     (long long)plan->nodes, best, limit, gap);
    else
        monitor_show(&proof->request->run.watch, "%lld nodes, nothing feasible yet",
                     (long long)plan->nodes);
    if (!proof->warned && !proof->resumed && proof->request->split == 0 &&
        looks_hopeless(proof, t, bound)) {
        proof->request->notice(
            "%s: the gap is still %.3g%% after %lld nodes, so a proof is likely out of "
            "reach; Ctrl-C, --time-limit or --gap ends with a solution and a bound",
            proof->problem->name, gap, (long long)plan->nodes);
        proof->warned = true;
    }
    return proof_checkpoint(proof, err);
}

static bool is_unproven(const tree *t)
{
    return tree_bound(t) > t->incumbent;
}

static bool search_tree(proof_state *proof, tree *t, int64_t most_nodes, size_t most_open,
                        error *err)
{
    if (!is_unproven(t) || monitor_expired(&proof->request->run.watch) || is_overdue(proof))
        return true;
    if (is_on_trial(proof, t) && !deserves_trial(t))
        return true;
    most_nodes = min64(most_nodes, node_budget(proof, t));
    proof->other_incumbents -= t->incumbent;
    proof->other_bounds -= tree_bound(t);
    proof->plan.most_nodes =
        proof->request->nodes >= 0 ? min64(proof->request->nodes, most_nodes) : most_nodes;
    proof->plan.most_open = most_open;
    set_allowance(proof, t);
    const bool ok = tree_search(t, &proof->plan, err);
    proof->other_incumbents += t->incumbent;
    proof->other_bounds += tree_bound(t);
    return ok;
}

/* The largest part comes last, since a split deals out its nodes. */
static bool search_trees(proof_state *proof, error *err)
{
    components *const comps = &proof->components;
    const int32_t largest = components_largest_open(comps);
    for (int32_t p = 0; p < comps->parts.count; p++)
        if (p != largest && !search_tree(proof, &comps->trees[p], UNLIMITED_NODES, SIZE_MAX, err))
            return false;
    const size_t enough =
        proof->request->split > 0 ? NODES_PER_SHARE * (size_t)proof->request->split : SIZE_MAX;
    return largest < 0 || search_tree(proof, &comps->trees[largest], UNLIMITED_NODES, enough, err);
}

/* Sets `all` if there was time for them. */
static bool prepare_parts(proof_state *proof, bool *all, error *err)
{
    components *const comps = &proof->components;
    int64_t work = 0;
    for (int32_t p = 0; p < comps->parts.count; p++) {
        /* The first small parts are solved whatever the clock says. */
        if (work > threshold(CANCEL_PERIOD) && is_overdue(proof))
            return true;
        tree *const t = &comps->trees[p];
        if (!prepare_part(proof, t, err) || !proof_checkpoint(proof, err))
            return false;
        proof->searched_vertices += is_unproven(t) ? t->graph.m - 1 : 0;
        work += PART_WORK + (INT64_C(1) << min64(t->graph.m, proof->request->leaf_size));
    }
    *all = true;
    return true;
}

/* Nodes that another method has made may tie variables to each other, which rows cannot follow. */
static bool may_have_penalties(const proof_state *proof, const tree *t)
{
    const prove_request *const request = proof->request;
    if (t->rows != NULL || !request->presolve || request->bound == NODE_BOUND_PLANE ||
        request->bound == NODE_BOUND_REGIONS || request->bound == NODE_BOUND_CYCLES ||
        t->graph.m <= request->leaf_size || t->graph.m > threshold(LIFTED_PART))
        return false;
    const node *n = NULL;
    for (size_t cursor = 0; (n = tree_next_node(t, &cursor)) != NULL;)
        for (int32_t i = 1; i < t->graph.m; i++)
            if (literal_vertex(n->ties[i]) != 0 && literal_vertex(n->ties[i]) != i)
                return false;
    return is_unproven(t) && !is_overdue(proof);
}

/* Leaves the tree without a method unless it has penalties that are proven to be rows. */
static bool try_penalties(proof_state *proof, tree *t, error *err)
{
    const monitor watch = monitor_share(&proof->request->run.watch, PREPARATION_FRACTION);
    bool found = false, proven = false;
    cancel_scope scope;
    cancel_open(&scope, &watch);
    t->method = &method_with_penalties;
    bool whole = penalties_find(&t->graph, &t->prepared, &found, err);
    if (whole && found && proof->request->heuristics && tree_root(t) != NULL)
        whole = guess(proof, t, err);
    whole = whole && (!found || penalties_adopt(t->prepared, t->incumbent, &watch, &proven, err));
    if (!whole || !proven) {
        if (t->prepared != NULL)
            t->method->release(t->prepared);
        t->prepared = NULL;
        t->method = NULL;
    }
    return cancel_close(&scope, whole);
}

/* Clears `ready` if the method's preparation is cancelled. */
static bool choose_method(proof_state *proof, tree *t, bool *ready, error *err)
{
    if (may_have_penalties(proof, t) && !try_penalties(proof, t, err))
        return false;
    if (t->method != NULL)
        return true;
    const part_model part = tree_model(t);
    t->method = method_for(&part, &proof->plan.rules);
    if (t->method->prepare == NULL)
        return true;
    const monitor watch = monitor_share(&proof->request->run.watch, PREPARATION_FRACTION);
    cancel_scope scope;
    cancel_open(&scope, &watch);
    *ready = t->method->prepare(&part, &watch, &t->prepared, err);
    return cancel_close(&scope, *ready);
}

bool proof_search(proof_state *proof, error *err)
{
    components *const comps = &proof->components;
    bool ready = true;
    for (int32_t p = 0; ready && p < comps->parts.count; p++)
        if (!choose_method(proof, &comps->trees[p], &ready, err))
            return false;
    if (!ready)
        return true;
    proof->plan.observe = observe;
    bool prepared = false;
    bool ok = prepare_parts(proof, &prepared, err);
    if (!prepared)
        return ok;
    proof->other_bounds = components_bound(comps);
    proof->other_incumbents = components_incumbent(comps);
    /* Every part gets a bound before any gets a proof, in case a limit ends the work. */
    for (int32_t p = 0; ok && p < comps->parts.count; p++)
        if (tree_root(&comps->trees[p]) != NULL)
            ok = search_tree(proof, &comps->trees[p], proof->plan.nodes + 1, SIZE_MAX, err);
    /* A better incumbent can bring the value nearer to 0, and so narrow every part's allowance. */
    for (int64_t before = INT64_MIN; ok && before < proof->other_incumbents;) {
        before = proof->request->gap > 0 ? proof->other_incumbents : INT64_MAX;
        ok = search_trees(proof, err);
    }
    for (int32_t p = 0; ok && p < comps->parts.count; p++)
        if (frontier_size(&comps->trees[p].open) > 0 && is_rationed(proof, &comps->trees[p]))
            warn_of_size(proof, &comps->trees[p]);
    return ok;
}
