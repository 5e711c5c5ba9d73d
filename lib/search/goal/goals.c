/* The search for goals, one after the other, each with an equal fraction of what is left. */
#include "search/goal/search_run.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "search/goal/collect.h"
#include "search/goal/goal_records.h"

/* `rows` has none unless the search follows them. */
static bool search_and_record(search_run *s, posed_goal *g, const objective_layout *layouts,
                              const constrained_model *rows, double fraction, error *err)
{
    if (g->score_goal.count == 1 && g->obstacles[0] != OBSTACLE_NONE) {
        s->exhaustive = false;
        return goal_add_ruled_out(s, g, err);
    }
    search_budget part = budget_split(&s->budget, fraction);
    goal_search_outcome outcome = {.met = {.n = s->problem->n, .encoding = &s->encoding},
                                   .closest.n = s->problem->n};
    bool ok = goal_collect(s, g, &layouts[g->parts[0].objective], rows, &part, &outcome, err);
    g->moves = part.moves - s->budget.moves;
    budget_merge(&s->budget, &part);
    ok = ok && goal_add_outcome(s, g, &outcome, err);
    s->exhaustive &= outcome.exhaustive;
    points_free(&outcome.met);
    points_free(&outcome.closest);
    return ok;
}

/* Builds what the goal's search needs, and the rows for the first. `built` is false if the time ran
 * out. */
static bool build_in_time(search_run *s, int32_t which, objective_layout *layouts,
                          constrained_model *rows, posed_goal *g, bool *built, error *err)
{
    cancel_scope scope;
    cancel_open(&scope, &s->budget.watch);
    *built = cancel_point((size_t)s->problem->n, err);
    if (*built && which == 0 && run_is_constrained(s))
        *built = constrained_build(s->problem, 0, NO_FIXINGS, rows, err);
    if (*built && rows->impossible == NULL)
        *built = goal_pose(s, which, layouts, g, err);
    return cancel_close(&scope, *built);
}

bool find_goals(search_run *s, error *err)
{
    const search_request *const request = s->request;
    const int32_t goals = !request->joint
                              ? request->range_count
                              : (int32_t)max64(1, max64(request->weight_rows, request->frontier));
    const int64_t first_id = problem_last_goal(s->problem) + 1;
    objective_layout *layouts = NULL;
    if (!NEW(layouts, s->problem->objective_count, err))
        return false;
    constrained_model rows = {0};
    bool ok = true;
    s->exhaustive = true;
    s->status = STATUS_GOAL_MISSED;
    s->wanted = (size_t)goals * request->count;
    for (int32_t k = 0; ok && k < goals; k++) {
        posed_goal g = {.id = first_id + k};
        bool built = false;
        ok = build_in_time(s, k, layouts, &rows, &g, &built, err);
        s->impossible = rows.impossible;
        if (!built || s->impossible != NULL) {
            s->exhaustive = false;
            break;
        }
        ok = search_and_record(s, &g, layouts, &rows, 1.0 / (goals - k), err);
        s->count += g.found;
    }
    s->status = s->count == s->wanted ? STATUS_GOAL_MET : s->status;
    for (size_t k = 0; k < s->problem->objective_count; k++) {
        landscape_free(&layouts[k].land);
        recovered_free(&layouts[k].recovered);
        working_free(&layouts[k].model);
    }
    free(layouts);
    constrained_free(&rows);
    return ok;
}
