#include "search/constrained/constrained_search.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/model/evaluate.h"
#include "search/constrained/restarts.h"
#include "search/constrained/simplify.h"
#include "search/structure/structure.h"
#include "search/tabu/enumerate.h"

/* Of the effort for a goal: for a first look, and of the rest for the way towards an optimum. */
#define FIRST_LOOK_FRACTION 0.2
#define APPROACH_FRACTION 0.5

static size_t size_of(const constrained_model *m)
{
    return m->base.function.count + m->start[m->base.n];
}

static void note_point(row_walker *w, const uint64_t *x, walk_state *all)
{
    row_walker_move_to(w, x, NULL);
    walk_note_point(all, w);
}

/* The zero point, and as many of the starts as there is time for. */
static void note_starts(const constrained_task *task, row_walker *w, walk_state *all)
{
    note_point(w, w->walkers->x, all);
    for (size_t k = 0; k < task->starts->count; k++) {
        if (k > 0 && cancel_requested(size_of(task->model)))
            break;
        note_point(w, points_at(task->starts, k), all);
    }
}

/* True if it has seen every point. */
static bool enumerate(row_walker *w, search_budget *budget, walk_state *all)
{
    job_budget job = budget_grant(budget, MOVES_UNLIMITED, NULL);
    while ((all->goal == NULL || !walk_is_over(all)) &&
           enumerate_next(w->walkers, w->walker_count, &job)) {
        const int32_t i = __builtin_ctzll((uint64_t)job.used);
        activities_count(&w->rows, w->walkers->x, i);
        walk_note(all, w, i);
    }
    walk_save_best(all, w);
    budget_refund(budget, &job);
    return job.used + 1 == INT64_C(1) << w->walkers->land->n;
}

static bool search(const constrained_task *task, search_budget *budget,
                   constrained_outcome *outcome, error *err)
{
    const int32_t n = task->model->base.n;
    const bool small = !task->local && enumeration_fits(n, budget->moves_left);
    row_workers workers;
    walk_results all = {0};
    bool ok = row_workers_init(&workers, task, small ? 1 : budget->threads, err) &&
              results_init(&all, task, err) && cancel_point(size_of(task->model), err);
    if (ok) {
        const score_goal *const goal = task->score_goal;
        results_reset(&all, &workers,
                      goal != NULL ? goal_pool_affordable(goal, task->count, budget) : task->count);
        note_starts(task, workers.row_walkers, &all.state);
    }
    if (ok && small)
        outcome->exhaustive = enumerate(workers.row_walkers, budget, &all.state);
    else if (ok && n > 0)
        ok = run_restarts(&workers, budget, &all, outcome, err);
    if (ok)
        ok = results_conclude(&all, outcome, err);
    results_free(&all);
    row_workers_free(&workers);
    return ok;
}

static bool search_simplified(const constrained_task *task, const simplified_model *s,
                              search_budget *budget, constrained_outcome *outcome, error *err)
{
    const point_map map = simplified_map(s);
    constrained_task smaller = *task;
    smaller.model = &s->model;
    const bool ok = mapped_search(search, &map, &smaller, budget, outcome, err);
    /* Slack bits may have other values that serve as well. */
    outcome->exhaustive = false;
    return ok;
}

/* Adds to the starts the best point on the goal's side of `nearest`. */
static bool approach_goal(const constrained_task *task, const uint64_t *nearest,
                          search_budget *budget, point_list *starts, error *err)
{
    const criterion *const c = task->score_goal->criteria;
    const double low = landscape_value(c->land, c->scores.low);
    const bool rising = form_value(c->function, nearest) < low;
    constrained_model turned = *task->model;
    turned.base.function = *c->function;
    turned.base.sign = rising ? SENSE_MAX : SENSE_MIN;
    const constrained_task best = {.model = &turned,
                                   .count = 1,
                                   .distance = 1,
                                   .stop_at =
                                       rising ? low : landscape_value(c->land, c->scores.high),
                                   .starts = task->starts};
    constrained_outcome outcome = {.found.n = starts->n, .closest.n = starts->n};
    search_budget part = budget_split(budget, APPROACH_FRACTION);
    part.watch.show = NULL;
    const bool ok = search(&best, &part, &outcome, err) &&
                    points_add(starts, points_at(&outcome.closest, 0), err);
    budget_merge(budget, &part);
    constrained_outcome_free(&outcome);
    return ok;
}

/* A goal near an optimum is out of reach of walks that only steer by their distance to it. If a
 * first look finds too few points, the methods for the best point lead the way, and the walks go
 * on. */
static bool search_goal(const constrained_task *task, search_budget *budget,
                        constrained_outcome *outcome, error *err)
{
    search_budget part = budget_split(budget, FIRST_LOOK_FRACTION);
    bool ok = search(task, &part, outcome, err);
    budget_merge(budget, &part);
    if (!ok || outcome->found.count >= task->count || budget_is_spent(budget))
        return ok;
    const int32_t n = task->model->base.n;
    point_list starts = {.n = n};
    constrained_task again = *task;
    again.starts = &starts;
    constrained_outcome more = {.found.n = n, .closest.n = n};
    if (outcome->found.count == 0)
        ok = approach_goal(task, points_at(&outcome->closest, 0), budget, &starts, err);
    for (size_t k = 0; ok && k < outcome->found.count; k++)
        ok = points_add(&starts, points_at(&outcome->found, k), err);
    ok = ok && points_add(&starts, points_at(&outcome->closest, 0), err) &&
         search(&again, budget, &more, err);
    const bool better = ok && more.found.count >= outcome->found.count;
    constrained_outcome_free(better ? outcome : &more);
    if (better)
        *outcome = more;
    points_free(&starts);
    /* A later phase that runs out of time leaves the first one's points. */
    return ok || cancel_unless_time_for(0);
}

/* Several points may differ in their slack alone, and a goal is posed on all the variables. */
static bool choose_and_search(const constrained_task *task, search_budget *budget,
                              constrained_outcome *outcome, error *err)
{
    const score_goal *const goal = task->score_goal;
    const bool small = enumeration_fits(task->model->base.n, budget->moves_left);
    if (!small && goal != NULL && goal->count == 1 && has_logical_rows(task->model))
        return search_goal(task, budget, outcome, err);
    if (small || goal != NULL || task->count > 1)
        return search(task, budget, outcome, err);
    simplified_model s;
    bool ok = simplify(task->model, &s, err);
    if (ok)
        ok = s.is_smaller ? search_simplified(task, &s, budget, outcome, err)
                          : search(task, budget, outcome, err);
    simplified_free(&s);
    return ok;
}

/* With no time to lay out the model, the first start is all that there is. */
static bool conclude_unsearched(const constrained_task *task, constrained_outcome *outcome,
                                error *err)
{
    const uint64_t *const first = task->starts->count > 0 ? points_at(task->starts, 0) : NULL;
    if (!points_add(&outcome->closest, first, err))
        return false;
    const uint64_t *const x = points_at(&outcome->closest, 0);
    outcome->any_feasible = task->score_goal == NULL && constrained_allows(task->model, x);
    return !outcome->any_feasible || points_add(&outcome->found, x, err);
}

bool constrained_search(const constrained_task *task, search_budget *budget,
                        constrained_outcome *outcome, error *err)
{
    const int32_t n = task->model->base.n;
    *outcome = (constrained_outcome){.found.n = n, .closest.n = n};
    cancel_scope scope;
    cancel_open(&scope, &budget->watch);
    const bool whole =
        cancel_point(size_of(task->model), err) && choose_and_search(task, budget, outcome, err);
    if (!cancel_close(&scope, whole))
        return false;
    if (whole)
        return true;
    constrained_outcome_free(outcome);
    *outcome = (constrained_outcome){.found.n = n, .closest.n = n};
    return conclude_unsearched(task, outcome, err);
}

void constrained_outcome_free(constrained_outcome *outcome)
{
    points_free(&outcome->found);
    points_free(&outcome->closest);
}
