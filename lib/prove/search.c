/* The order of the work: incumbents, the parts that need no tree, every root, then each tree. */
#include "prove/campaign.h"

#include "base/memory.h"
#include "bnb/packing.h"
#include "bnb/priced.h"
#include "feasible/hunt.h"
#include "sdp/lowrank.h"
#include "spin/guess.h"

#include <math.h>
#include <string.h>

enum {
    /* Without a limit from the user, a part with more vertices gets a bound and no tree. */
    MAX_UNLIMITED_VERTICES = 600,
    /* With one, the dense matrices set the limit. */
    MAX_TREE_VERTICES = 2000,
    PLAIN_SWEEPS = 20000,
    /* Several open nodes for each share even out their work. */
    NODES_PER_SHARE = 8,
    NODES_TO_JUDGE = 30,
    /* Nodes with rows are cheaper, and their bounds say less of the work that is left. */
    ROW_NODES_TO_JUDGE = 2000,
    /* A smaller model with rows is proven before a search would have ended. */
    LEAST_HUNTED = 28,
};

/* Of the default search effort, for a part that gets a tree: its nodes find solutions too. */
#define GUESS_SHARE 0.2
#define PLAIN_TOLERANCE 1e-3
/* Each level of the tree lowers the bound by a fraction of a vertex's worth. With a gap of more
 * vertices than this after the first nodes, the tree has many millions of nodes. */
#define HOPELESS_VERTICES 14

static bool gets_tree(const campaign *c, const tree *t)
{
    const prove_request *const request = c->request;
    const bool limited =
        request->nodes >= 0 || request->split > 0 || monitor_has_deadline(&request->run.watch);
    return t->graph.m <= (limited || c->resumed ? MAX_TREE_VERTICES : MAX_UNLIMITED_VERTICES);
}

static double value_of(const campaign *c, int64_t value)
{
    return c->model.offset + c->model.sign * c->model.unit * (double)value;
}

static bool guess_in_rows(campaign *c, tree *t, double share, effort *e, error *err)
{
    point_list starts = {.n = t->graph.m - 1};
    const hunt_task task = {
        .model = t->rows, .count = 1, .distance = 1, .stop_at = NAN, .starts = &starts};
    hunt_outcome outcome = {0};
    e->budget = (int64_t)(share * (double)hunt_default_moves(&task));
    const bool ok = spins_add_point(c->spins, &starts, err) && hunt(&task, e, &outcome, err);
    if (ok)
        spins_from_point(points_at(&outcome.closest, 0), starts.n, c->spins);
    hunt_outcome_free(&outcome);
    points_free(&starts);
    return ok;
}

static bool guess(campaign *c, tree *t, error *err)
{
    const double size = (double)t->graph.m / c->forest.rest.graph.m;
    effort e = {
        .random = rng_split(&c->plan.random),
        .threads = t->graph.m > MAX_UNLIMITED_VERTICES ? c->request->run.threads : 1,
        .tenure = TENURE_AUTO,
        .watch = monitor_share(&c->request->run.watch, size / 3),
        .budget = MOVES_UNLIMITED,
    };
    e.watch.show = NULL;
    memcpy(c->spins, t->best, (size_t)t->graph.m);
    const double share = t->graph.m > MAX_UNLIMITED_VERTICES ? 1 : GUESS_SHARE;
    if (t->rows != NULL ? t->graph.m > LEAST_HUNTED && !guess_in_rows(c, t, share, &e, err)
                        : !graph_guess(&t->graph, share, &e, c->spins, err))
        return false;
    tree_offer(t, c->spins);
    return true;
}

/* The plain semidefinite bound, which scales to large sparse parts, for the only open node. */
static bool bound_plainly(campaign *c, tree *t, error *err)
{
    const spin_graph *const g = t->rows != NULL ? &c->priced : &t->graph;
    const monitor watch = monitor_share(&c->request->run.watch, gets_tree(c, t) ? 0.3 : 1);
    const double zero = -(double)c->forest.rest.graph.constant * g->m / c->forest.rest.graph.m;
    const accuracy wanted = {PLAIN_TOLERANCE, {zero, zero}, PLAIN_SWEEPS, &watch};
    prover p;
    factor v = {0};
    certificate proof = {0};
    sdp_outcome outcome;
    const bool ok = prover_open(&p, g, false, err) && NEW(proof.y, g->m, err) &&
                    lowrank_solve(&p, &wanted, &c->plan.random, &v, &proof, &outcome, err);
    node *const root = frontier_at(&t->open, 0);
    if (ok && certificate_bound(g, &proof) < (double)root->bound)
        root->bound = lattice_floor(graph_lattice(g), (int64_t)floor(certificate_bound(g, &proof)));
    free(proof.y);
    free(v.rows);
    prover_close(&p);
    return ok;
}

static bool prepare_part(campaign *c, tree *t, error *err)
{
    const prove_request *const request = c->request;
    if (t->graph.m <= request->leaf_size && t->rows == NULL) {
        graph_enumerate(&t->graph, c->spins);
        tree_offer(t, c->spins);
        return true;
    }
    const bool large = t->graph.m > MAX_UNLIMITED_VERTICES;
    if (large && !c->warned)
        request->notice("%s: a part of %d variables is too large to prove as a rule; expect a "
                        "solution and a gap%s",
                        c->problem->name, t->graph.m - 1,
                        gets_tree(c, t) || t->graph.m > MAX_TREE_VERTICES
                            ? ""
                            : ", or set --time-limit to branch anyway");
    c->warned |= large;
    bool proven = false;
    if (request->heuristics && !guess(c, t, err))
        return false;
    memcpy(c->spins, t->best, (size_t)t->graph.m);
    if (request->presolve && t->rows == NULL &&
        !solve_packing(&t->graph, &request->run.watch, c->spins, &proven, err))
        return false;
    tree_offer(t, c->spins);
    return proven || (tree_plant(t, err) && (!large || bound_plainly(c, t, err)));
}

/* The gap is shared among the parts by their size. */
static void set_allowance(campaign *c, const tree *t)
{
    const double value =
        t->found ? fabs(value_of(c, c->other_incumbents + t->incumbent)) / c->model.unit : 0;
    c->plan.allowance =
        (int64_t)fmin(c->request->gap * value * (t->graph.m - 1) / c->searched_vertices, 0x1p60);
}

static bool looks_hopeless(const campaign *c, const tree *t, int64_t bound)
{
    if (t->rows != NULL)
        return c->plan.nodes == ROW_NODES_TO_JUDGE &&
               frontier_size(&t->open) > ROW_NODES_TO_JUDGE / 2;
    return c->plan.nodes == NODES_TO_JUDGE &&
           (double)(bound - t->incumbent) > HOPELESS_VERTICES * (double)t->incumbent / t->graph.m;
}

static void observe(tree_plan *plan, const tree *t, int64_t bound)
{
    campaign *const c = (campaign *)plan;
    set_allowance(c, t);
    const double best = t->found ? value_of(c, c->other_incumbents + t->incumbent) : NAN,
                 limit = spin_model_bound(&c->model, c->other_bounds + bound);
    const double gap =
        t->found ? 100 * fabs(limit - best) / fmax(fabs(best), c->model.unit) : INFINITY;
    const bool empty = !t->found && bound <= t->incumbent;
    trace_note_values(c->course, plan->nodes, best, c->partial || empty ? NAN : limit);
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
}

static bool search_tree(campaign *c, tree *t, int64_t most_nodes, size_t most_open, error *err)
{
    if (frontier_size(&t->open) == 0 || !gets_tree(c, t))
        return true;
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

bool campaign_search(campaign *c, error *err)
{
    forest *const f = &c->forest;
    const factored_model *const rows = c->plan.rules.rows;
    bool ok = rows == NULL ||
              price_rows(&f->trees[0].graph, rows, &c->request->run.watch, &c->priced, err);
    c->plan.observe = observe;
    c->other_bounds = f->rest.graph.constant;
    for (int32_t p = 0; ok && p < f->parts.count; p++) {
        ok = c->resumed || prepare_part(c, &f->trees[p], err);
        c->other_bounds += tree_bound(&f->trees[p]);
        c->searched_vertices += frontier_size(&f->trees[p].open) > 0 ? f->trees[p].graph.m - 1 : 0;
    }
    c->other_incumbents = forest_incumbent(f);
    /* Every part gets a bound before any gets a proof, in case a limit ends the work. */
    for (int32_t p = 0; ok && !c->resumed && p < f->parts.count; p++)
        ok = search_tree(c, &f->trees[p], c->plan.nodes + 1, SIZE_MAX, err);
    const int32_t largest = forest_largest_open(f);
    for (int32_t p = 0; ok && p < f->parts.count; p++)
        ok = p == largest || search_tree(c, &f->trees[p], INT64_MAX, SIZE_MAX, err);
    const size_t enough =
        c->request->split > 0 ? NODES_PER_SHARE * (size_t)c->request->split : SIZE_MAX;
    return ok && (largest < 0 || search_tree(c, &f->trees[largest], INT64_MAX, enough, err));
}
