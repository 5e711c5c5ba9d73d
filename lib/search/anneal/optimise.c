#include "search/anneal/optimise.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/model/evaluate.h"
#include "search/anneal/memetic.h"
#include "search/anneal/population.h"
#include "search/anneal/repair.h"
#include "search/tabu/walker.h"

#include <math.h>

/* What a first search on a rounded or sparse layout gets. The rest goes to the exact, dense one,
 * which settles near-ties. */
#define FIRST_FRACTION 0.85

/* Caps on the default effort, in matrix entries touched. */
#define DENSE_WORK 3e10
#define SPARSE_WORK 1.5e9
#define REPAIR_WORK 4e8

enum {
    MAX_STARTS = 64,
    /* Even the largest sparse model needs this many sweeps to come near its optimum. */
    LEAST_SWEEPS = 300,
    LEAST_DENSE_SWEEPS = 40,
    /* Without pairs, one descent finds the optimum, and each of two runs can pay for one. */
    UNCOUPLED_SWEEPS = 3,
    REPAIR_SWEEPS = 4000,
    /* What a move costs beside its row, in entries: in a dense row, and in a sparse one. */
    DENSE_OVERHEAD = 1500,
    SPARSE_OVERHEAD = 100,
    /* A vector handles about so many entries of a dense row for one of a sparse row. */
    DENSE_SPEED = 16,
    WIDEST_PICK = 4096,
    MOST_SCALE = 64,
};

/* Tabu search needs more than n moves for each variable as the optima of a dense model multiply. */
static double dense_moves(double n)
{
    const double wanted = 10000 + 400 * n + n * n / 2;
    return fmax(LEAST_DENSE_SWEEPS * n, fmin(wanted, DENSE_WORK / n));
}

/* Longer anneals end nearer the optimum, and the gain from them fades as the model grows. */
static double sparse_sweeps(double n, double terms, double pairs)
{
    const double coupled = fmin(n, 2 * pairs);
    const double wanted = fmin(2000 + 60 * coupled, 20000 + 10 * coupled);
    return fmax(fmin(wanted, SPARSE_WORK / (2 * terms + 4 * n)), LEAST_SWEEPS);
}

static bool is_searched_densely(const optimise_task *task)
{
    return layout_for(task->n, task->function->count) == LAYOUT_DENSE &&
           !is_concentrated(task->function, task->n);
}

int64_t optimise_default_moves(const optimise_task *task)
{
    const double n = fmax(task->n, 1), terms = (double)task->function->count;
    const double pairs = terms - (double)form_count_linear(task->function);
    if (pairs == 0)
        return (int64_t)(UNCOUPLED_SWEEPS * n);
    return (int64_t)(is_searched_densely(task) ? dense_moves(n)
                                               : n * sparse_sweeps(n, terms, pairs));
}

int64_t optimise_repair_moves(const optimise_task *task)
{
    const double n = fmax(task->n, 1), degree = 2 * (double)task->function->count / n;
    const bool dense = layout_for(task->n, task->function->count) == LAYOUT_DENSE;
    const double work = dense ? n / 2 : degree + fmin(n, WIDEST_PICK) / DENSE_SPEED;
    return (int64_t)fmin(REPAIR_SWEEPS * n, REPAIR_WORK / (work + SPARSE_OVERHEAD));
}

double optimise_affordable_scale(const optimise_task *task)
{
    const double n = fmax(task->n, 1), degree = 2 * (double)task->function->count / n;
    const double affordable = is_searched_densely(task) ? DENSE_WORK / (n + DENSE_OVERHEAD)
                                                        : SPARSE_WORK / (degree + DENSE_SPEED);
    return fmin(affordable / (double)optimise_default_moves(task), MOST_SCALE);
}

/* Scores the points on this landscape. */
static bool fill_pool(const landscape *land, const point_list *points, pool *scored, error *err)
{
    walker w = {0};
    bool ok = points->count == 0 || walker_init(&w, land, err);
    for (size_t k = 0; ok && k < points->count && k < MAX_STARTS; k++) {
        if (k > 0 && cancel_requested(land->pairs + (size_t)land->n))
            break;
        walker_move_to(&w, points_at(points, k));
        ok = pool_add(scored, w.x, w.score, err);
    }
    walker_free(&w);
    return ok && pool_select(scored, MAX_STARTS, 1, err);
}

typedef struct {
    const optimise_task *task;
    optimise_options options;
} optimiser;

/* A point that no single restart has reached was made from several, or from a start. */
static void book_restarts(const optimiser *o, const landscape *land, const pool *found,
                          int64_t given, const restart_tally *tally)
{
    const int64_t best = found->scores[0];
    if (o->options.agreement == NULL)
        return;
    const double value = land->grid.kind == GRID_WHOLE
                             ? landscape_value(land, best)
                             : form_value(o->task->function, points_at(&found->points, 0));
    agreement_add(o->options.agreement, o->task->sign * value,
                  tally->best == best ? tally->hits : best > given, tally->restarts);
    o->options.agreement->solved |= tally->solved;
}

static bool search(const optimiser *o, const landscape *land, search_budget *budget,
                   point_list *points, error *err)
{
    const optimise_task *const task = o->task;
    const int64_t stop_at =
        isnan(task->stop_at) ? INT64_MAX : landscape_score_for(land, task->stop_at);
    pool found = {.points.n = task->n};
    bool ok = fill_pool(land, points, &found, err);
    const int64_t given = ok && found.points.count > 0 ? found.scores[0] : INT64_MIN;
    restart_tally tally = {.best = INT64_MIN};
    const bool dense = land->layout == LAYOUT_DENSE;
    if (ok && task->n > 0 && given < stop_at)
        ok = (o->options.repairs ? anneal_with_repairs
              : dense            ? memetic_search
                                 : anneal_populations)(land, stop_at, budget, &found, &tally, err);
    ok = ok && (found.points.count > 0 || pool_add(&found, NULL, 0, err)) &&
         pool_select(&found, MAX_STARTS, 1, err);
    if (ok) {
        book_restarts(o, land, &found, given, &tally);
        const point_list starts = *points;
        *points = found.points;
        found.points = starts;
    }
    pool_free(&found);
    return ok;
}

/* The best start rejoins the points afterwards, since a rounded model may misjudge it. */
static bool search_first(const optimiser *o, const landscape *land, search_budget *budget,
                         point_list *points, error *err)
{
    point_list start = {.n = land->n};
    search_budget part = budget_split(budget, FIRST_FRACTION);
    bool ok = (points->count == 0 || points_add(&start, points_at(points, 0), err)) &&
              search(o, land, &part, points, err);
    budget_merge(budget, &part);
    if (ok && start.count > 0) {
        points_truncate(points, (size_t)min64((int64_t)points->count, MAX_STARTS - 1));
        ok = points_add(points, points_at(&start, 0), err);
    }
    points_free(&start);
    return ok;
}

static bool build_and_search(const optimiser *o, search_budget *budget, point_list *points,
                             error *err)
{
    const optimise_task *const task = o->task;
    landscape land;
    const bool concentrated = !o->options.repairs && is_concentrated(task->function, task->n);
    const fidelity first = o->options.repairs ? FIDELITY_FAST
                           : concentrated     ? FIDELITY_SPARSE
                                              : FIDELITY_COARSE;
    bool ok = landscape_build(task->function, task->n, task->sign, first, &land, err);
    if (ok && (concentrated || land.coarse)) {
        ok = search_first(o, &land, budget, points, err);
        landscape_free(&land);
        ok = ok && landscape_build(task->function, task->n, task->sign, FIDELITY_FAST, &land, err);
    }
    ok = ok && search(o, &land, budget, points, err);
    landscape_free(&land);
    return ok;
}

bool optimise(const optimise_task *task, search_budget *budget, point_list *points, error *err)
{
    return optimise_with(task, (optimise_options){0}, budget, points, err);
}

bool optimise_with(const optimise_task *task, optimise_options options, search_budget *budget,
                   point_list *points, error *err)
{
    assert(points->n == task->n && fabs(task->sign) == 1);
    cancel_scope scope;
    cancel_open(&scope, &budget->watch);
    const bool whole = cancel_point(task->function->count, err) &&
                       build_and_search(&(optimiser){task, options}, budget, points, err);
    if (!cancel_close(&scope, whole))
        return false;
    /* The starts need not be distinct. */
    if (!whole)
        points_truncate(points, points->count > 0);
    return points->count > 0 || points_add(points, NULL, err);
}
