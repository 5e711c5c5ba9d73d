#include "prove/forest_record.h"

#include "base/memory.h"
#include "model/solution.h"
#include "model/standing.h"
#include "model/suspect.h"

#include <math.h>

/* Claims of other programs are left aside, so that ours never rest on one that is false. */
static bool take_up_claims(campaign *c, error *err)
{
    double value = NAN;
    records_remove(&c->problem->records, "checkpoint");
    suspects_withdraw(c->problem, c->request->notice);
    if (!solutions_best_value(c->problem, &value, err))
        return false;
    const standing claims = problem_standing(c->problem, CLAIMS_OWN, value);
    c->known_bound = claims.bound;
    c->known_infeasible = claims.infeasible != NULL;
    c->settled = c->known_infeasible || bound_meets_value(c->problem, claims.bound, value);
    return true;
}

static bool conclude_impossible(const campaign *c, error *err)
{
    const checkpoint_keeper *const keeper = c->request->checkpoint;
    return result_add(c->problem, result_impossible(TOOL, c->working.impossible), NULL, err) &&
           (keeper == NULL || keeper->keep(c->problem, CHECKPOINT_AT_END, err));
}

static bool run_campaign(campaign *c, error *err)
{
    if (!take_up_claims(c, err) || !campaign_open(c, err))
        return false;
    if (c->working.impossible != NULL)
        return conclude_impossible(c, err);
    if (campaign_is_partial(c) && c->request->split > 0)
        return FAIL_IN(c->problem, records_last(&c->problem->records, "share"), err,
                       "a share cannot be split again; join all shares with qmerge first");
    if (!c->settled && !campaign_search(c, err))
        return false;
    return campaign_conclude(c, err);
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
    const bool ok = run_campaign(&c, err);
    trace_free(&course);
    campaign_unbuild(&c);
    graph_free(&c.priced);
    free(c.covered.split);
    free(c.covered.shares);
    return ok;
}
