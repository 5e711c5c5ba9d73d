#include "search/goal/recovered_goal.h"

#include "core/base/cancel.h"
#include "search/qubo/recovered_search.h"

#include <math.h>

/* Of a given budget: to reach the goal's worse end, and then for walks within the goal. The rest is
 * for single flips, which alone reach the values of points that break a row. */
#define APPROACH_FRACTION 0.4
#define WALKS_FRACTION 0.7

/* Searches with a part of the budget, and puts what it finds first. A default budget is not
 * charged, since these moves are of another kind. */
static bool search_part(const search_run *s, const recovered_model *r, constrained_task task,
                        double fraction, search_budget *budget, point_list *starts, error *err)
{
    const int64_t left = budget->moves_left;
    search_budget part = budget_split(budget, fraction);
    task.model = &r->model;
    task.starts = starts;
    task.until_agreed = true;
    if (run_has_default_budget(s))
        part.moves_left = constrained_default_moves(&task);
    constrained_outcome outcome;
    bool ok = recovered_search(r, &task, &part, &outcome, err);
    budget_merge(budget, &part);
    if (run_has_default_budget(s))
        budget->moves_left = left;
    ok = ok && points_add(&outcome.found, points_at(&outcome.closest, 0), err);
    for (size_t k = 0; ok && k < starts->count; k++)
        ok = points_add(&outcome.found, points_at(starts, k), err);
    const point_list old = *starts;
    *starts = outcome.found;
    outcome.found = old;
    constrained_outcome_free(&outcome);
    return ok;
}

static bool walk_within(const search_run *s, const goal_limits *limits, const recovered_model *r,
                        size_t count, search_budget *budget, point_list *starts, error *err)
{
    const working_model *const w = &r->model.base;
    landscape land = {0};
    cancel_scope scope;
    cancel_open(&scope, &budget->watch);
    const bool built = landscape_build(&w->function, w->n, 1, FIDELITY_EXACT, &land, err);
    bool ok = cancel_close(&scope, built);
    if (built) {
        const score_range scores = goal_scores(limits, &land.grid, w->function.offset, w->rounding);
        const score_goal goal = {.criteria = {{&w->function, &land, {scores.low, scores.high}, 1}},
                                 .count = 1};
        const constrained_task task = {
            .score_goal = &goal, .count = count, .distance = s->request->distance, .stop_at = NAN};
        ok = search_part(s, r, task, WALKS_FRACTION, budget, starts, err);
    }
    landscape_free(&land);
    return ok;
}

/* Whether the sum of the objective's terms of one sign could reach the goal. */
static bool may_meet(const goal_limits *limits, const working_model *w)
{
    double least = w->function.offset - w->rounding, most = w->function.offset + w->rounding;
    for (size_t k = 0; k < w->function.count; k++)
        *(w->function.terms[k].value < 0 ? &least : &most) += w->function.terms[k].value;
    return limits->lower - limits->tolerance <= most && limits->upper + limits->tolerance >= least;
}

bool find_recovered_starts(const search_run *s, const posed_goal *g,
                           const objective_layout *laid_out, size_t count, search_budget *budget,
                           point_list *starts, error *err)
{
    const recovered_model *const r = &laid_out->recovered;
    const goal_limits *const limits = &g->parts[0];
    assert(g->score_goal.count == 1 && recovered_any(r));
    if (!may_meet(limits, &r->model.base))
        return true;
    const double worse_end = r->model.base.sign == SENSE_MAX ? limits->lower - limits->tolerance
                                                             : limits->upper + limits->tolerance;
    const constrained_task approach = {.count = 1, .distance = 1, .stop_at = worse_end};
    if (isfinite(worse_end) && !search_part(s, r, approach, APPROACH_FRACTION, budget, starts, err))
        return false;
    return walk_within(s, limits, r, count, budget, starts, err);
}
