#include "prove/bnb/prove.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/model/claims.h"
#include "core/model/solution.h"
#include "core/model/suspect.h"
#include "prove/bnb/conclude.h"
#include "prove/bnb/forest_record.h"
#include "prove/bnb/resume.h"
#include "prove/bnb/search.h"
#include "prove/spin/termwise.h"

#include <math.h>

/* Claims of other programs are left aside, so that ours never rest on one that is false. */
static bool take_up_claims(proof_state *c, error *err)
{
    records_remove(&c->problem->records, "checkpoint");
    suspects_withdraw(c->problem, c->request->notice);
    if (!solutions_best_value(c->problem, &c->known_value, err))
        return false;
    const optimum_claims claims = problem_claims(c->problem, CLAIMS_OWN, c->known_value);
    c->known_bound = claims.bound;
    c->known_infeasible = claims.infeasible != NULL;
    c->settled = c->known_infeasible || bound_meets_value(c->problem, claims.bound, c->known_value);
    return true;
}

static bool conclude_impossible(const proof_state *c, error *err)
{
    const checkpoint_keeper *const keeper = c->request->checkpoint;
    return result_add(c->problem, result_impossible(TOOL, c->working.impossible), NULL, err) &&
           (keeper == NULL || keeper->keep(c->problem, CHECKPOINT_AT_END, err));
}

/* The time ran out before there were components. Open nodes in the stream stay as they came. */
static bool conclude_unbuilt(const proof_state *c, error *err)
{
    problem *const p = c->problem;
    const solver_run *const run = &c->request->run;
    const checkpoint_keeper *const keeper = c->request->checkpoint;
    proof_summary summary = {TOOL, STATUS_LIMIT, c->known_value, termwise_bound(p)};
    if (problem_prefers(p, summary.bound.value, c->known_bound.value))
        summary.bound = c->known_bound;
    point_list zero = {.n = p->n};
    const bool ok =
        !isnan(summary.value) ||
        (points_add(&zero, NULL, err) && solutions_add_best(p, &zero, TOOL, &summary.value, err));
    points_free(&zero);
    if (!ok)
        return false;
    record r = proof_result(&summary, &run->watch);
    record_put_int(&r, "nodes", 0);
    return proof_add(p, &summary, r, run->timings ? &run->watch : NULL, err) &&
           (keeper == NULL || keeper->keep(p, CHECKPOINT_AT_END, err));
}

/* A split must write its shares, and a settled problem its answer, however long that takes. */
static bool open_in_time(proof_state *c, bool *opened, error *err)
{
    const monitor unhurried = monitor_idle();
    const bool needed = c->request->split > 0 || c->settled;
    cancel_scope scope;
    cancel_open(&scope, needed ? &unhurried : &c->request->run.watch);
    *opened = proof_open(c, err);
    return cancel_close(&scope, *opened);
}

static bool run_proof(proof_state *c, error *err)
{
    bool opened = false;
    if (!take_up_claims(c, err) || !open_in_time(c, &opened, err))
        return false;
    if (!opened)
        return conclude_unbuilt(c, err);
    if (c->working.impossible != NULL)
        return conclude_impossible(c, err);
    if (proof_is_partial(c) && c->request->split > 0)
        return FAIL_IN(c->problem, records_last(&c->problem->records, "share"), err,
                       "a share cannot be split again; join all shares with qmerge first");
    if (!c->settled && !proof_search(c, err))
        return false;
    return proof_conclude(c, err);
}

bool prove_problem(problem *p, const prove_request *request, error *err)
{
    monitor node_watch = request->run.watch;
    node_watch.show = NULL;
    trace course = {0};
    proof_state c = {
        .plan =
            {
                .rules = {request->bound, request->heuristics, request->leaf_size, &node_watch},
                .threads = request->run.threads,
                .random = rng_seeded(request->run.seed),
            },
        .problem = p,
        .request = request,
        .course = request->trace ? &course : NULL,
    };
    const bool ok = run_proof(&c, err);
    trace_free(&course);
    proof_free_models(&c);
    free(c.covered.split);
    free(c.covered.shares);
    return ok;
}
