#include "search/constrained/constrained_search.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "search/constrained/restarts.h"
#include "search/constrained/simplify.h"
#include "search/tabu/enumerate.h"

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

/* The trace gets the smaller model's points only once they are restored. */
static bool search_simplified(const constrained_task *task, const simplified_model *s,
                              search_budget *budget, constrained_outcome *outcome, error *err)
{
    const int32_t n = s->model.base.n;
    point_list starts = {.n = n};
    constrained_task smaller = *task;
    smaller.model = &s->model;
    smaller.starts = &starts;
    trace course = {.points.n = n}, *const outer = budget->trace;
    budget->trace = outer != NULL ? &course : NULL;
    *outcome = (constrained_outcome){.found.n = n, .closest.n = n};
    bool ok = working_from_user(&s->model.base, task->starts, &starts, err) &&
              search(&smaller, budget, outcome, err);
    budget->trace = outer;
    /* Slack bits may have other values that serve as well. */
    outcome->exhaustive = false;
    point_list *const lists[] = {&outcome->found, &outcome->closest, &course.points};
    for (size_t k = 0; ok && k < COUNT_OF(lists); k++)
        ok = simplified_restore(s, lists[k], err);
    if (ok)
        trace_join(outer, &course);
    trace_free(&course);
    points_free(&starts);
    return ok;
}

/* Several points may differ in their slack alone, and a goal is posed on all the variables. */
static bool simplify_and_search(const constrained_task *task, search_budget *budget,
                                constrained_outcome *outcome, error *err)
{
    if (task->score_goal != NULL || task->count > 1 ||
        enumeration_fits(task->model->base.n, budget->moves_left))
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
        cancel_point(size_of(task->model), err) && simplify_and_search(task, budget, outcome, err);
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
