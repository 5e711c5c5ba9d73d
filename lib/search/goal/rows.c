/* The search for the best points of a model with rows, and the starts that it is given. */
#include "search/goal/search_run.h"

#include "core/base/threshold.h"
#include "search/anneal/optimise.h"
#include "search/constrained/constrained_search.h"
#include "search/continuous/starts.h"
#include "search/goal/greedy.h"
#include "search/structure/structure.h"
#include "search/tabu/enumerate.h"

/* Of the effort: for a first look at the optimum without the rows, for a full search for it if that
 * is feasible, and for DCA. */
#define PROBE_FRACTION 0.02
#define LOOSE_FRACTION 0.6
#define DCA_FRACTION 0.3

enum {
    RELAXED_ITERATIONS = 300,
    /* From the greedy point only a few items are left to exchange, however many there are. */
    KNAPSACK_MOVES = 500000,
};

/* Replaces the starts by the first `count` of these points and then themselves. */
static bool put_first(point_list *points, size_t count, point_list *starts, error *err)
{
    bool ok = true;
    points_truncate(points, (size_t)min64((int64_t)count, (int64_t)points->count));
    for (size_t k = 0; ok && k < starts->count; k++)
        ok = points_add(points, points_at(starts, k), err);
    const point_list old = *starts;
    *starts = *points;
    *points = old;
    return ok;
}

/* Rows that do not bind are best left to the plain search. */
static bool try_without_rows(search_run *s, const constrained_model *m, point_list *starts,
                             error *err)
{
    const optimise_task task = {&m->base.function, m->base.n, m->base.sign, s->request->stop_at};
    point_list best = {.n = task.n};
    bool ok = true, loose = true;
    for (int32_t round = 0; ok && loose && round < 2; round++) {
        const double fraction = round == 0 ? PROBE_FRACTION : LOOSE_FRACTION;
        search_budget part = budget_split(&s->budget, fraction);
        part.trace = NULL;
        part.watch.show = NULL;
        if (run_has_default_budget(s) || round == 0)
            part.moves_left =
                min64(part.moves_left, (int64_t)(fraction * (double)optimise_default_moves(&task)));
        ok = optimise(&task, &part, &best, err);
        budget_merge(&s->budget, &part);
        loose = ok && constrained_allows(m, points_at(&best, 0));
    }
    ok = ok && put_first(&best, loose || starts->count == 0, starts, err);
    points_free(&best);
    return ok;
}

/* The multipliers of DCA price the rows over the whole model at once. */
static bool try_relaxation(search_run *s, const constrained_model *m, point_list *starts,
                           error *err)
{
    const starts_task task = {
        m, {BINARY_PRODUCT, BOX_PROJECT, RELAXED_ITERATIONS, (float)DEFAULT_INERTIA}, 1, NULL};
    search_budget part = budget_split(&s->budget, DCA_FRACTION);
    part.moves_left = STARTS;
    starts_outcome outcome;
    const bool ok =
        run_starts(&task, &part, &outcome, err) && put_first(&outcome.points, STARTS, starts, err);
    points_free(&outcome.points);
    points_free(&outcome.rounded);
    return ok;
}

static bool try_greedy(const constrained_model *m, point_list *starts, error *err)
{
    point_list greedy = {.n = m->base.n};
    const bool ok = add_greedy_point(m, &greedy, err) && put_first(&greedy, 1, starts, err);
    points_free(&greedy);
    return ok;
}

static bool find_starts(search_run *s, const constrained_model *m, point_list *starts, error *err)
{
    const int32_t n = m->base.n;
    /* None of these comes near to a point that keeps logical rows. */
    if (has_logical_rows(m))
        return true;
    if (n > threshold(SEARCH_ENUMERATION) && is_linear_knapsack(m))
        return try_greedy(m, starts, err);
    const bool relaxed = n >= threshold(CONTINUOUS_START) &&
                         s->budget.moves_left >= RELAXED_ITERATIONS * (int64_t)n &&
                         layout_for(n, m->base.function.count) == LAYOUT_SPARSE;
    if (n > threshold(SEARCH_ENUMERATION) && !try_without_rows(s, m, starts, err))
        return false;
    return !relaxed || try_relaxation(s, m, starts, err);
}

static int64_t default_moves(const constrained_task *task)
{
    const int64_t usual = constrained_default_moves(task);
    return task->count == 1 && is_linear_knapsack(task->model) ? min64(usual, KNAPSACK_MOVES)
                                                               : usual;
}

bool search_rows(search_run *s, const constrained_model *m, point_list *points, error *err)
{
    const search_request *const request = s->request;
    const constrained_task task = {.model = m,
                                   .count = request->count,
                                   .distance = request->distance,
                                   .encoding = run_encoding(s),
                                   .stop_at = request->stop_at,
                                   .starts = points,
                                   .until_agreed = run_has_default_budget(s)};
    if (!find_starts(s, m, points, err))
        return false;
    if (run_has_default_budget(s))
        s->budget.moves_left = default_moves(&task) * run_patience(s);
    constrained_outcome outcome;
    const bool ok = constrained_search(&task, &s->budget, &outcome, err);
    point_list *const kept = outcome.any_feasible ? &outcome.found : &outcome.closest;
    const point_list starts = *points;
    *points = *kept;
    *kept = starts;
    s->exhaustive = outcome.exhaustive;
    s->restarts = outcome.restarts;
    s->hits = outcome.hits;
    constrained_outcome_free(&outcome);
    return ok;
}
