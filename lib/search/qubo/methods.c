#include "search/qubo/methods.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/base/order.h"
#include "core/model/evaluate.h"
#include "search/qubo/recovered_search.h"
#include "search/tabu/gray.h"
#include "search/tabu/walker.h"

#include <math.h>

/* More starts than this, beside those wanted, are of no use to any method. */
enum { SPARE_POINTS = 64 };

typedef struct {
    double merit;
    size_t point;
} rated_point;

static int by_merit(const void *left, const void *right)
{
    const rated_point *const a = left, *const b = right;
    return a->merit != b->merit ? ORDER(b->merit, a->merit) : ORDER(a->point, b->point);
}

static double merit_of(const qubo_run *run, const uint64_t *x)
{
    return run->task->qubo.sign * form_value(run->task->qubo.function, x);
}

/* Sorts the points best first, and drops repeats. */
static bool sort_points(const qubo_run *run, point_list *points, error *err)
{
    const optimise_task *const qubo = &run->task->qubo;
    double *values = NULL;
    rated_point *rated = NULL;
    point_list sorted = {.n = points->n};
    bool ok = NEW(values, points->count, err) && NEW(rated, points->count, err), added = false;
    ok = ok && form_values(qubo->function, points, run->budget->threads, values, err);
    for (size_t k = 0; ok && k < points->count; k++)
        rated[k] = (rated_point){qubo->sign * values[k], k};
    if (ok)
        qsort(rated, points->count, sizeof *rated, by_merit);
    for (size_t k = 0; ok && k < points->count; k++)
        ok = points_add_apart(&sorted, points_at(points, rated[k].point), 1, &added, err);
    points_free(points);
    *points = sorted;
    free(values);
    free(rated);
    return ok;
}

static bool append(point_list *to, const point_list *from, size_t most, error *err)
{
    bool ok = true;
    for (size_t k = 0; ok && k < from->count && k < most; k++)
        ok = points_add(to, points_at(from, k), err);
    return ok;
}

/* Adds a method's points, which come best first, to those found. The method has booked the merit of
 * the first, unless it was cancelled. */
static bool gather(qubo_run *run, qubo_method method, const point_list *points, error *err)
{
    const bool first = run->found.count == 0;
    /* With no time left, only the best point is worth an evaluation. */
    const bool hurried = monitor_expired(&run->budget->watch) && run->task->count == 1;
    const double booked = run->agreement.latest;
    run->merits[method] =
        fmax(run->merits[method], isnan(booked) ? merit_of(run, points_at(points, 0)) : booked);
    if (hurried && !first)
        points_truncate(&run->found, 1);
    if (!append(&run->found, points, hurried ? 1 : SIZE_MAX, err))
        return false;
    if (!first && !sort_points(run, &run->found, err))
        return false;
    if (run->task->count == 1 && run->found.count > SPARE_POINTS)
        points_truncate(&run->found, SPARE_POINTS);
    return true;
}

static void limit_moves(search_budget *part, double scale, int64_t usual)
{
    if (scale > 0)
        part->moves_left = min64(part->moves_left, (int64_t)(scale * (double)usual));
}

static bool search_rows(qubo_run *run, double scale, search_budget *part, point_list *points,
                        error *err)
{
    const qubo_task *const task = run->task;
    const constrained_task on_rows = {.model = &task->recovered->model,
                                      .count = task->count,
                                      .distance = task->distance,
                                      .stop_at = task->qubo.stop_at,
                                      .starts = points,
                                      .local = task->effort == EFFORT_DESCENT,
                                      .until_agreed = scale > 0 && scale <= 1};
    limit_moves(part, scale, constrained_default_moves(&on_rows));
    constrained_outcome outcome;
    bool ok = recovered_search(task->recovered, &on_rows, part, &outcome, err);
    points_truncate(points, 0);
    ok = ok &&
         append(points, outcome.found.count > 0 ? &outcome.found : &outcome.closest, SIZE_MAX, err);
    run->rows_exhausted |= outcome.exhaustive;
    run->rows_satisfied |= outcome.any_feasible;
    if (ok)
        agreement_add(&run->agreement, merit_of(run, points_at(points, 0)), max64(outcome.hits, 1),
                      outcome.restarts);
    constrained_outcome_free(&outcome);
    return ok;
}

static bool search_flips(qubo_run *run, bool repairs, double scale, search_budget *part,
                         point_list *points, error *err)
{
    const optimise_task *const task = &run->task->qubo;
    if (scale > 0)
        limit_moves(part, scale, (repairs ? optimise_repair_moves : optimise_default_moves)(task));
    return optimise_with(task, (optimise_options){repairs, &run->agreement}, part, points, err);
}

bool run_method(qubo_run *run, qubo_method method, start_choice from, double fraction, double scale,
                error *err)
{
    point_list points = {.n = run->task->qubo.n};
    run->agreement.latest = NAN;
    /* A method that has the whole budget draws the random numbers that it would draw alone. */
    search_budget part = fraction < 1 ? budget_split(run->budget, fraction) : *run->budget;
    const point_list *const starts =
        from == FROM_FOUND && run->found.count > 0 ? &run->found : run->starts;
    bool ok = from == FROM_SCRATCH || append(&points, starts, run->task->count + SPARE_POINTS, err);
    if (ok && method == METHOD_ROWS)
        ok = search_rows(run, scale, &part, &points, err);
    else if (ok)
        ok = search_flips(run, method == METHOD_REPAIRS, scale, &part, &points, err);
    if (fraction >= 1)
        run->budget->random = part.random;
    budget_merge(run->budget, &part);
    ok = ok && gather(run, method, &points, err);
    points_free(&points);
    return ok;
}

bool run_keep_starts(qubo_run *run, error *err)
{
    agreement_add(&run->agreement, merit_of(run, points_at(run->starts, 0)), 0, 0);
    return append(&run->found, run->starts, run->task->count, err) &&
           sort_points(run, &run->found, err);
}

bool run_descents(qubo_run *run, error *err)
{
    const optimise_task *const qubo = &run->task->qubo;
    const size_t count = run->found.count;
    landscape land = {0};
    walker w = {0};
    cancel_scope scope;
    cancel_open(&scope, &run->budget->watch);
    bool ok = landscape_build(qubo->function, qubo->n, qubo->sign, FIDELITY_FAST, &land, err) &&
              walker_init(&w, &land, err);
    for (size_t k = 0; ok && k < count && !cancel_requested((size_t)qubo->n); k++) {
        walker_move_to(&w, points_at(&run->found, k));
        if (walker_descend(&w, MOVES_UNLIMITED) > 0)
            ok = points_add(&run->found, w.x, err);
    }
    walker_free(&w);
    landscape_free(&land);
    return cancel_close(&scope, ok) && sort_points(run, &run->found, err);
}

bool run_enumeration(qubo_run *run, bool *complete, error *err)
{
    const optimise_task *const qubo = &run->task->qubo;
    uint64_t x = *points_at(&run->found, 0);
    if (!gray_search(qubo->function, qubo->n, qubo->sign, run->budget, &x, complete, err))
        return false;
    trace_note(run->budget->trace, run->budget->moves, &x);
    agreement_add(&run->agreement, merit_of(run, &x), 0, 0);
    return gather(run, METHOD_FLIPS, &(point_list){.n = qubo->n, .count = 1, .words = &x}, err);
}
