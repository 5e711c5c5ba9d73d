#include "prove/certify/certify.h"

#include "core/base/cancel.h"
#include "core/base/threshold.h"
#include "core/model/solution.h"
#include "core/model/suspect.h"
#include "prove/certify/conclude.h"
#include "prove/certify/preparation.h"
#include "prove/certify/progress.h"

#include <math.h>

/* Several open nodes for each share even out their work. */
enum { NODES_PER_SHARE = 8 };

bool certify_has_begun(const problem *p)
{
    return records_last(&p->records, "progress") != NULL;
}

static bool offer_solutions(certified_search *c, error *err)
{
    solution_list given;
    bool ok = solutions_read(c->problem, SOLUTIONS_FEASIBLE, &given, err);
    for (size_t k = 0; ok && k < given.points.count; k++)
        ok = certified_offer(c, points_at(&given.points, k), err);
    solutions_free(&given);
    return ok;
}

static double user_value(const certified_search *c, int64_t value)
{
    const objective *const o = &c->problem->objectives[0];
    return o->function.offset + (double)o->sense * c->root.unit * (double)value / 4;
}

/* The gap is divided by size among the parts that are not proven. */
static void set_allowance(certified_search *c, const tree *t)
{
    const double value =
        t->found ? 4 * fabs(user_value(c, c->other_incumbents + t->incumbent)) / c->root.unit : 0;
    c->plan.allowance = (int64_t)fmin(
        c->request->gap * value * (t->graph.m - 1) / fmax((double)c->open_vertices, 1), 0x1p60);
}

static bool observe(tree_plan *plan, const tree *t, error *err)
{
    certified_search *const c = (certified_search *)plan;
    const int64_t bound = c->other_bounds + tree_bound(t);
    const double best = t->found ? user_value(c, c->other_incumbents + t->incumbent) : NAN;
    set_allowance(c, t);
    monitor_show(&c->request->run.watch, "%lld nodes, best %.10g, bound %.10g",
                 (long long)plan->nodes, best, user_value(c, bound));
    if (c->request->trace) {
        const bool bounded = !certified_is_partial(c) && !root_is_infeasible(&c->root, bound);
        trace_note_values(&c->course, plan->nodes, best,
                          bounded ? root_user_bound(c->problem, &c->root, bound).value : NAN);
    }
    return certified_checkpoint(c, err);
}

static bool note(tree_plan *plan, visit *v, error *err)
{
    certified_search *const c = (certified_search *)plan;
    return outline_note(&c->outline, v, &c->problem->records, err);
}

/* Even a part that is too large for a tree gets its root's bound, if a matrix has room for it. */
static int64_t node_budget(const certified_search *c, const tree *t)
{
    const prove_request *const request = c->request;
    const bool asked = request->nodes >= 0 || request->split > 0 || c->resumed ||
                       monitor_has_deadline(&request->run.watch);
    const certified_part *const part = t->prepared;
    const part_model model = certified_model(t);
    const int64_t budget = part->plain->node_budget(&model, asked);
    return budget == 0 && tree_root(t) != NULL && t->graph.m <= threshold(TREE_PART) ? 1 : budget;
}

static bool search_tree(certified_search *c, tree *t, int64_t more_nodes, size_t most_open,
                        error *err)
{
    if (tree_bound(t) <= t->incumbent || monitor_expired(&c->request->run.watch))
        return true;
    const int64_t most = c->request->nodes >= 0 ? c->request->nodes : INT64_MAX;
    c->plan.most_nodes = c->plan.nodes + min64(more_nodes, most - c->plan.nodes);
    c->plan.most_open = most_open;
    c->other_incumbents -= t->incumbent;
    c->other_bounds -= tree_bound(t);
    set_allowance(c, t);
    const bool ok = tree_search(t, &c->plan, err);
    c->other_incumbents += t->incumbent;
    c->other_bounds += tree_bound(t);
    return ok;
}

/* The largest part comes last, since a split deals out its nodes. */
static bool search_trees(certified_search *c, int32_t largest, error *err)
{
    const size_t split = (size_t)c->request->split;
    for (int32_t k = 0; k < c->count; k++) {
        tree *const t = &c->trees[(largest + 1 + k) % c->count];
        const bool dealt = split > 0 && k == c->count - 1;
        const int64_t budget = node_budget(c, t);
        if (!search_tree(c, t, budget, dealt ? NODES_PER_SHARE * split : SIZE_MAX, err))
            return false;
    }
    return true;
}

static bool search(certified_search *c, error *err)
{
    int32_t largest = 0;
    for (int32_t k = 0; k < c->count; k++) {
        const tree *const t = &c->trees[k];
        bool ready = true;
        if (!certified_prepare(c, k, &ready, err))
            return false;
        if (!ready)
            return true;
        c->open_vertices += tree_bound(t) > t->incumbent ? t->graph.m - 1 : 0;
        largest = t->graph.m > c->trees[largest].graph.m ? k : largest;
    }
    c->other_incumbents = certified_incumbent(c);
    c->other_bounds = certified_bound(c);
    bool ok = true;
    /* Every part gets a bound before any gets a proof, in case a limit ends the work. */
    for (int32_t k = 0; ok && k < c->count; k++)
        if (tree_root(&c->trees[k]) != NULL)
            ok =
                search_tree(c, &c->trees[k], min64(node_budget(c, &c->trees[k]), 1), SIZE_MAX, err);
    /* A better incumbent can bring the value nearer to 0, and so narrow every part's allowance. */
    for (int64_t before = INT64_MIN; ok && before < c->other_incumbents;) {
        before = c->request->gap > 0 ? c->other_incumbents : INT64_MAX;
        ok = search_trees(c, largest, err);
    }
    const tree *const t = c->count > 0 ? &c->trees[largest] : NULL;
    if (ok && t != NULL && tree_bound(t) > t->incumbent && node_budget(c, t) < UNLIMITED_NODES)
        c->request->notice("%s: a part of %d variables is too large to prove with --proof as a "
                           "rule; expect a solution and a gap",
                           c->problem->name, t->graph.m - 1);
    return ok;
}

static bool has_head(const certified_search *c)
{
    const record_list *const all = &c->problem->records;
    for (size_t k = 0; k < all->count; k++)
        if (span_equal(text_span(&all->items[k].line), text_span(&c->head.line)))
            return true;
    return false;
}

static bool start_afresh(certified_search *c, error *err)
{
    record_list *const records = &c->problem->records;
    if (certify_has_begun(c->problem) || records_last(records, "tree") != NULL)
        c->request->notice(
            "%s: the open nodes in the stream do not fit this proof; starting afresh",
            c->problem->name);
    if (!has_head(c) && !records_add(records, record_copy(text_span(&c->head.line), 0), err))
        return false;
    for (int32_t k = 0; k < c->count; k++) {
        tree *const t = &c->trees[k];
        const outline_entry root = {.name = certified_part_name(c, k), .parent = NO_PARENT};
        if (t->rows == NULL && t->graph.m <= TINY_PART)
            continue;
        if (!tree_open_root(t, err) || !outline_add(&c->outline, root, tree_root(t), err))
            return false;
    }
    return lemma_add(records, c->root_name, text_span(&c->reduced.script), err);
}

/* A split must write its shares, and stored nodes their bound, however long that takes. */
static bool open_in_time(certified_search *c, bool *opened, error *err)
{
    const monitor unhurried = monitor_idle();
    const bool needed = c->request->split > 0 || certify_has_begun(c->problem);
    cancel_scope scope;
    cancel_open(&scope, needed ? &unhurried : &c->request->run.watch);
    *opened = certified_open(c, err);
    return cancel_close(&scope, *opened);
}

static bool run(certified_search *c, error *err)
{
    problem *const p = c->problem;
    records_remove(&p->records, "checkpoint");
    suspects_withdraw(p, c->request->notice);
    bool opened = false;
    if (!certified_start_head(c, err) || !open_in_time(c, &opened, err))
        return false;
    if (!opened)
        return certified_conclude_unbuilt(c, err);
    if (!offer_solutions(c, err))
        return false;
    /* Without its lemmas, what is left of a search proves nothing. */
    if (!has_head(c))
        progress_remove(&p->records);
    if (!progress_load(c, err) || (!c->resumed && !start_afresh(c, err)))
        return false;
    if (certified_is_partial(c) && c->request->split > 0)
        return FAIL_IN(p, records_last(&p->records, "progress"), err,
                       "a share cannot be split again; join all shares with qmerge first");
    progress_remove(&p->records);
    frontier_records_remove(p);
    records_remove(&p->records, "share");
    return search(c, err) && certified_conclude(c, err);
}

bool certify_problem(problem *p, const prove_request *request, error *err)
{
    monitor node_watch = request->run.watch;
    node_watch.show = NULL;
    certified_search c = {
        .plan =
            {
                .rules = {request->bound, request->heuristics, request->leaf_size, &node_watch,
                          request->run.threads},
                .threads = request->run.threads,
                .random = rng_seeded(request->run.seed),
                .observe = observe,
                .note = note,
            },
        .problem = p,
        .request = request,
    };
    const bool ok = run(&c, err);
    certified_free(&c);
    return ok;
}
