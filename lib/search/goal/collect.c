#include "search/goal/collect.h"

#include "search/constrained/constrained_search.h"
#include "search/goal/recovered_goal.h"
#include "search/tabu/enumerate.h"

#include <math.h>

/* A search that has returned points which miss the goal is repeated with room for spare ones. */
enum { FIRST_SPARES = 16, SPARES_GROWTH = 16, MOST_SPARES = 4096 };

/* What one search is to collect. */
typedef struct {
    size_t count;
    int32_t distance;
} goal_quota;

/* Adds to `taken` those of the candidates that meet the goal, best first. A search knows only its
 * grid's scores, which in an expanded model include penalties and slack bits. */
static bool take_met(const search_run *s, const posed_goal *g, const point_list *candidates,
                     int32_t distance, point_list *taken, error *err)
{
    ranked_points ranked;
    bool ok = problem_rank(s->problem, candidates, s->budget.threads, &ranked, err), added = false;
    for (size_t k = 0; ok && k < ranked.count && taken->count < s->request->count; k++) {
        const uint64_t *const x = ranked_point(&ranked, k);
        if (posed_goal_is_met(g, &ranked.values, ranked.order[k]) &&
            problem_feasible(s->problem, x))
            ok = points_add_apart(taken, x, distance, &added, err);
    }
    ranked_points_free(&ranked);
    return ok;
}

static bool goal_search_in_rows(search_run *s, const posed_goal *g, const constrained_model *rows,
                                goal_quota q, search_budget *budget, goal_search_outcome *outcome,
                                error *err)
{
    const constrained_task task = {.model = rows,
                                   .score_goal = &g->score_goal,
                                   .count = q.count,
                                   .distance = q.distance,
                                   .encoding = run_encoding(s),
                                   .stop_at = NAN,
                                   .starts = &s->given.points};
    if (run_has_default_budget(s))
        budget->moves_left = constrained_default_moves(&task);
    constrained_outcome found;
    const bool ok = constrained_search(&task, budget, &found, err);
    *outcome = (goal_search_outcome){found.found, found.closest, found.exhaustive};
    s->status = found.exhaustive && !found.any_feasible ? STATUS_INFEASIBLE : s->status;
    return ok;
}

static bool goal_search_in_model(search_run *s, const posed_goal *g,
                                 const objective_layout *laid_out, goal_quota q,
                                 search_budget *budget, goal_search_outcome *outcome, error *err)
{
    const working_model *const w = &laid_out->model;
    point_list starts = {.n = w->n};
    const goal_search_task task = {
        .score_goal = &g->score_goal,
        .count = q.count,
        .distance = q.distance,
        .encoding = run_encoding(s),
        .textbook = s->request->textbook,
        .own_optimiser_budget = run_has_default_budget(s),
        .starts = &starts,
    };
    if (task.own_optimiser_budget)
        budget->moves_left = goal_search_default_moves(&task);
    goal_search_outcome found = {0};
    bool ok = working_from_user(w, &s->given.points, &starts, err);
    if (ok && recovered_any(&laid_out->recovered))
        ok = find_recovered_starts(s, g, laid_out, q.count, budget, &starts, err);
    ok = ok && goal_search(&task, budget, &found, err);
    ok = ok && working_to_user(w, &found.met, &outcome->met, err);
    ok = ok && working_to_user(w, &found.closest, &outcome->closest, err);
    outcome->exhaustive = found.exhaustive && w->residual == 0;
    points_free(&found.met);
    points_free(&found.closest);
    points_free(&starts);
    return ok;
}

/* What the points that a search took for solutions, and were none, have done to it. */
typedef enum { HARM_NONE, HARM_CROWDED_OUT, HARM_ENDED_EARLY } harm;

/* One search. It adds to total->met and replaces the rest. */
static bool search_once(search_run *s, const posed_goal *g, const objective_layout *laid_out,
                        const constrained_model *rows, goal_quota q, search_budget *budget,
                        goal_search_outcome *total, harm *done, error *err)
{
    goal_search_outcome found = {.met.n = s->problem->n, .closest.n = s->problem->n};
    const size_t before = total->met.count;
    bool ok = rows->rows.count > 0 || rows->integer_count > 0
                  ? goal_search_in_rows(s, g, rows, q, budget, &found, err)
                  : goal_search_in_model(s, g, laid_out, q, budget, &found, err);
    /* Points of an expanded model may differ in their slack bits alone. */
    const bool apart = before == 0 && q.distance == s->request->distance &&
                       laid_out->model.n == laid_out->model.kept;
    ok = ok && take_met(s, g, &found.met, apart ? 1 : s->request->distance, &total->met, err);
    if (total->met.count - before == found.met.count)
        *done = HARM_NONE;
    else if (found.met.count == q.count)
        *done = HARM_ENDED_EARLY;
    else
        *done = q.distance > 1 ? HARM_CROWDED_OUT : HARM_NONE;
    /* Its penalties may have kept a point that meets the goal from counting. */
    ok = ok && (total->met.count > 0 || take_met(s, g, &found.closest, 1, &total->met, err));
    total->exhaustive = found.exhaustive && *done == HARM_NONE;
    points_free(&total->closest);
    total->closest = found.closest;
    points_free(&found.met);
    return ok;
}

bool goal_collect(search_run *s, const posed_goal *g, const objective_layout *laid_out,
                  const constrained_model *rows, search_budget *budget, goal_search_outcome *total,
                  error *err)
{
    const search_request *const request = s->request;
    const int32_t n = laid_out->model.n;
    const bool by_default = run_has_default_budget(s);
    goal_quota q = {request->count, request->distance};
    for (size_t spares = FIRST_SPARES;; spares *= SPARES_GROWTH) {
        harm done = HARM_NONE;
        if (!search_once(s, g, laid_out, rows, q, budget, total, &done, err))
            return false;
        if (done == HARM_NONE || total->met.count == request->count || spares > MOST_SPARES ||
            (by_default ? monitor_expired(&budget->watch) : budget_is_spent(budget)))
            return true;
        if (!request->textbook &&
            enumeration_fits(n, by_default ? MOVES_UNLIMITED : budget->moves_left))
            q = (goal_quota){((size_t)1 << n) + 1, 1};
        else if (done == HARM_ENDED_EARLY)
            q.count = request->count + spares;
        else
            return true;
    }
}
