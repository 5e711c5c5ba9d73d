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
static bool take_up_claims(proof_state *proof, error *err)
{
    records_remove(&proof->problem->records, "checkpoint");
    suspects_withdraw(proof->problem, proof->request->notice);
    if (!solutions_best_value(proof->problem, &proof->known_value, err))
        return false;
    const optimum_claims claims = problem_claims(proof->problem, CLAIMS_OWN, proof->known_value);
    proof->known_bound = claims.bound;
    proof->known_infeasible = claims.infeasible != NULL;
    proof->settled = proof->known_infeasible ||
                     bound_meets_value(proof->problem, claims.bound, proof->known_value);
    return true;
}

static bool conclude_impossible(const proof_state *proof, error *err)
{
    const checkpoint_keeper *const keeper = proof->request->checkpoint;
    return result_add(proof->problem, result_impossible(TOOL, proof->working.impossible), NULL,
                      err) &&
           (keeper == NULL || keeper->keep(proof->problem, CHECKPOINT_AT_END, err));
}

/* The time ran out before there were components. Open nodes in the stream stay as they came. */
static bool conclude_unbuilt(const proof_state *proof, error *err)
{
    problem *const p = proof->problem;
    const solver_run *const run = &proof->request->run;
    const checkpoint_keeper *const keeper = proof->request->checkpoint;
    proof_summary summary = {TOOL, STATUS_LIMIT, proof->known_value, termwise_bound(p)};
    if (problem_prefers(p, summary.bound.value, proof->known_bound.value))
        summary.bound = proof->known_bound;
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
static bool open_in_time(proof_state *proof, bool *opened, error *err)
{
    const monitor unhurried = monitor_idle();
    const bool needed = proof->request->split > 0 || proof->settled;
    cancel_scope scope;
    cancel_open(&scope, needed ? &unhurried : &proof->request->run.watch);
    *opened = proof_open(proof, err);
    return cancel_close(&scope, *opened);
}

static bool run_proof(proof_state *proof, error *err)
{
    bool opened = false;
    if (!take_up_claims(proof, err) || !open_in_time(proof, &opened, err))
        return false;
    if (!opened)
        return conclude_unbuilt(proof, err);
    if (proof->working.impossible != NULL)
        return conclude_impossible(proof, err);
    if (proof_is_partial(proof) && proof->request->split > 0)
        return FAIL_IN(proof->problem, records_last(&proof->problem->records, "share"), err,
                       "a share cannot be split again; join all shares with qmerge first");
    if (!proof->settled && !proof_search(proof, err))
        return false;
    return proof_conclude(proof, err);
}

bool prove_problem(problem *p, const prove_request *request, error *err)
{
    monitor node_watch = request->run.watch;
    node_watch.show = NULL;
    trace course = {0};
    proof_state proof = {
        .plan =
            {
                .rules = {request->bound, request->heuristics, request->leaf_size, &node_watch,
                          request->run.threads},
                .threads = request->run.threads,
                .random = rng_seeded(request->run.seed),
            },
        .problem = p,
        .request = request,
        .course = request->trace ? &course : NULL,
    };
    const bool ok = run_proof(&proof, err);
    trace_free(&course);
    proof_free_models(&proof);
    free(proof.covered.split);
    free(proof.covered.shares);
    return ok;
}
