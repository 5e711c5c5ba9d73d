#include "prove/campaign.h"

#include "base/memory.h"
#include "model/result.h"
#include "model/share.h"
#include "model/solution.h"

#include <math.h>

#define TOOL "qbnb"

static bool offer_given(campaign *c, error *err)
{
    solution_list given;
    point_list points = {.n = c->working.base.n};
    const bool ok = solutions_read(c->problem, SOLUTIONS_FEASIBLE, &given, err) &&
                    working_from_user(&c->working.base, &given.points, &points, err);
    for (size_t k = 0; ok && k < points.count; k++) {
        spins_from_point(points_at(&points, k), points.n, c->spins);
        forest_offer(&c->forest, c->spins);
        /* Presolve may have chosen the other side of a symmetry. */
        c->spins[0] = -1;
        forest_offer(&c->forest, c->spins);
    }
    points_free(&points);
    solutions_free(&given);
    return ok;
}

static bool add_incumbent(campaign *c, double *value, error *err)
{
    point_list found = {.n = c->working.base.n}, user = {.n = c->problem->n};
    forest_best(&c->forest, c->spins);
    const bool ok = spins_add_point(c->spins, &found, err) &&
                    working_to_user(&c->working.base, &found, &user, err) &&
                    solutions_add_best(c->problem, &user, TOOL, value, err);
    points_free(&found);
    points_free(&user);
    return ok;
}

static bool add_result(campaign *c, const proof_summary *summary, error *err)
{
    record r = proof_result(summary, &c->request->run.watch);
    const trace_label label = {TOOL, "nodes", NULL,
                               c->request->run.timings ? &c->request->run.watch : NULL};
    trace_note_values(c->course, c->plan.nodes, summary->value, summary->bound);
    if (c->course != NULL && !trace_add(c->problem, c->course, &label, err)) {
        record_free(&r);
        return false;
    }
    record_put_int(&r, "nodes", c->plan.nodes);
    record_put_int(&r, "open", (int64_t)forest_open_nodes(&c->forest));
    return proof_add(c->problem, summary, r, label.timed, err);
}

/* A share's bound holds for its own nodes only, so it goes in the share records and nowhere else.
 */
static bool conclude_share(campaign *c, proof_summary summary, bool finished, error *err)
{
    record_list *const records = &c->problem->records;
    for (size_t k = 0; k < records->count; k++)
        if (record_is(&records->items[k], "share") &&
            !share_update(&records->items[k], summary.value, summary.bound, finished, err))
            return false;
    summary.status = finished ? STATUS_DONE : STATUS_LIMIT;
    summary.bound = NAN;
    return checkpoint_store(c, 0, 1, err) && add_result(c, &summary, err);
}

/* Names the split by all that decides which share gets which node. */
static uint64_t split_key(const campaign *c)
{
    uint64_t hash = forest_fingerprint(&c->forest) + (uint64_t)c->request->split;
    for (int32_t p = 0; p < c->forest.parts.count; p++) {
        const tree *const t = &c->forest.trees[p];
        for (size_t k = 0; k < frontier_size(&t->open); k++)
            for (int32_t i = 0; i < t->graph.m; i++)
                hash = mix64(hash + (uint64_t)frontier_at(&t->open, k)->ties[i] + 1);
    }
    return hash;
}

static bool write_shares(campaign *c, proof_summary summary, error *err)
{
    problem *const p = c->problem;
    const int32_t count = c->request->split;
    const uint64_t key = split_key(c);
    summary.status = STATUS_LIMIT;
    bool ok = add_result(c, &summary, err);
    for (int32_t k = 0; ok && k < count; k++) {
        ok = k == 0 || c->request->emit(p, err);
        records_remove(&p->records, "share");
        ok = ok &&
             records_add(&p->records, share_record(key, k + 1, count, summary.value, summary.bound),
                         err) &&
             checkpoint_store(c, k, count, err);
    }
    return ok;
}

static bool conclude(campaign *c, error *err)
{
    const int64_t bound = forest_bound(&c->forest);
    const bool finished = bound <= forest_incumbent(&c->forest);
    proof_summary summary = {
        .by = TOOL,
        .status = finished ? STATUS_OPTIMAL : STATUS_LIMIT,
        .bound = spin_model_bound(&c->model, bound),
    };
    if (!add_incumbent(c, &summary.value, err))
        return false;
    /* Only a false fix record lets a given solution beat the bound of the whole problem. */
    if (!c->partial && problem_prefers(c->problem, summary.value, summary.bound))
        return FAIL_IN(c->problem, records_last(&c->problem->records, "fix"), err,
                       "the fixings exclude every optimum: a solution in the stream beats all that "
                       "they allow");
    if (c->partial)
        return conclude_share(c, summary, finished, err);
    if (c->request->split > 0)
        return write_shares(c, summary, err);
    if (finished && !forest_has_solution(&c->forest))
        summary = (proof_summary){TOOL, STATUS_INFEASIBLE, NAN, NAN};
    open_nodes_remove(c->problem);
    return (finished || checkpoint_store(c, 0, 1, err)) && add_result(c, &summary, err);
}

static bool run_campaign(campaign *c, error *err)
{
    problem *const p = c->problem;
    const prove_request *const request = c->request;
    /* Open nodes are tied to the outcome of presolve, so a limit must not cut that short. */
    const monitor presolve_watch =
        records_last(&p->records, "tree") != NULL ? monitor_idle() : request->run.watch;
    c->plan.rules.rows = c->working.rows.count > 0 ? &c->working : NULL;
    return spin_model_build(&c->working.base, &c->model, err) &&
           NEW(c->spins, c->model.graph.m, err) &&
           forest_build(&c->forest, &c->model.graph, c->plan.rules.rows, request->presolve,
                        request->memory, &presolve_watch, err) &&
           offer_given(c, err) && checkpoint_load(c, err) &&
           (!c->partial || request->split == 0 ||
            FAIL_IN(p, records_last(&p->records, "share"), err,
                    "a share cannot be split again; join all shares with qmerge first")) &&
           campaign_search(c, err) && conclude(c, err);
}

bool prove_problem(problem *p, const prove_request *request, error *err)
{
    monitor node_watch = request->run.watch;
    node_watch.show = NULL;
    trace course = {0};
    campaign c = {
        .plan =
            {
                .rules = {request->bound, request->heuristics, request->leaf_size, &node_watch,
                          NULL, &c.priced},
                .threads = request->run.threads,
                .random = rng_seeded(request->run.seed),
            },
        .problem = p,
        .request = request,
        .course = request->trace ? &course : NULL,
    };
    const bool ok = factored_build(p, 0, ALL_FIXINGS, &c.working, err) &&
                    (c.working.impossible != NULL
                         ? result_add(p, result_impossible(TOOL, c.working.impossible), NULL, err)
                         : run_campaign(&c, err));
    trace_free(&course);
    forest_free(&c.forest);
    free(c.spins);
    graph_free(&c.model.graph);
    graph_free(&c.priced);
    factored_free(&c.working);
    return ok;
}
