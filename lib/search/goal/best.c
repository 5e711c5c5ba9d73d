/* The search without a goal: the best solution, or the best few. */
#include "search/goal/search_run.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/model/evaluate.h"
#include "search/qubo/qubo_search.h"
#include "search/qubo/recovered_search.h"
#include "search/tabu/enumerate.h"
#include "search/tabu/ranking.h"

#include <math.h>

enum {
    /* The default moves for each further solution, as a multiple of n, if they must lie apart. */
    MOVES_PER_DISTANT_POINT = 16,
    MOVES_PER_NEAR_POINT = 100,
    /* Enough to explore the basin of the best point of a small model, and of a large one. */
    LEAST_RANKING_MOVES = 200000,
    RANKING_MOVES_PER_VARIABLE = 20,
};

/* Of a given budget, for the best point. The rest ranks the points around it. */
#define OPTIMISE_FRACTION 0.6

/* The cap on the default effort of the textbook method, in gains looked at. */
#define TEXTBOOK_WORK INT64_C(8000000000)

/* The given solutions in the working model's variables, best first. */
static bool gather_starts(const search_run *s, const working_model *w, point_list *starts,
                          error *err)
{
    const point_list *const given = &s->given.points;
    point_list sorted = {.n = given->n};
    ranked_points ranked;
    bool ok = problem_rank(s->problem, given, s->budget.threads, &ranked, err);
    for (size_t k = 0; ok && k < ranked.count && k < s->request->count + JOB_SLOTS; k++)
        ok = points_add(&sorted, ranked_point(&ranked, k), err);
    ok = ok && working_from_user(w, &sorted, starts, err);
    ranked_points_free(&ranked);
    points_free(&sorted);
    return ok;
}

static bool rank(search_run *s, const optimise_task *task, rank_method method, point_list *points,
                 error *err)
{
    landscape land = {0};
    cancel_scope scope;
    cancel_open(&scope, &s->budget.watch);
    bool ok = cancel_point(task->function->count, err) &&
              landscape_build(task->function, task->n, task->sign,
                              method == RANK_NEARBY ? FIDELITY_FAST : FIDELITY_EXACT, &land, err);
    if (ok) {
        const rank_task ranking = {
            .method = method,
            .count = s->request->count,
            .distance = s->request->distance,
            .encoding = run_encoding(s),
            .stop_at = isnan(task->stop_at) ? INT64_MAX : landscape_score_for(&land, task->stop_at),
        };
        ok = rank_points(&land, &ranking, &s->budget, points, err);
    }
    landscape_free(&land);
    if (!cancel_close(&scope, ok))
        return false;
    /* Points that are not ranked may lie too close together. */
    if (!ok)
        points_truncate(points, points->count > 0);
    return points->count > 0 || points_add(points, NULL, err);
}

static int64_t default_ranking_moves(const search_request *request, int32_t n)
{
    const int64_t each =
        request->distance > 1 ? MOVES_PER_DISTANT_POINT * (int64_t)n : MOVES_PER_NEAR_POINT;
    return LEAST_RANKING_MOVES + RANKING_MOVES_PER_VARIABLE * (int64_t)n +
           each * (int64_t)request->count;
}

static bool search_qubo(search_run *s, const optimise_task *qubo, search_budget *budget,
                        point_list *points, error *err)
{
    recovered_model recovered = {0};
    const qubo_task task = {
        .qubo = *qubo,
        .recovered = &recovered,
        .flips_only = s->request->expanded,
        .effort = run_has_default_budget(s) ? EFFORT_TRUSTED : EFFORT_GIVEN,
        .scale = (double)run_patience(s),
        .count = s->request->count,
        .distance = s->request->distance,
    };
    qubo_outcome outcome = {0};
    bool ok = !run_recovers(s) ||
              recover_in_time(qubo->function, qubo->n, qubo->sign, budget, &recovered, err);
    ok = ok && qubo_search(&task, budget, points, &outcome, err);
    s->exhaustive = outcome.exhaustive && task.count == 1;
    s->restarts = outcome.restarts;
    s->hits = outcome.hits;
    recovered_free(&recovered);
    return ok;
}

static bool optimise_and_rank(search_run *s, const optimise_task *task, bool by_default,
                              point_list *points, error *err)
{
    point_list best = {.n = task->n};
    bool ok = true;
    for (size_t k = 0; ok && k < points->count; k++)
        ok = points_add(&best, points_at(points, k), err);
    search_budget part = budget_split(&s->budget, by_default ? 1 : OPTIMISE_FRACTION);
    ok = ok && search_qubo(s, task, &part, &best, err);
    budget_merge(&s->budget, &part);
    /* A ranking that is cut short sees only the first points, so the best takes the first place. */
    if (ok && points->count > 0 && monitor_expired(&s->budget.watch)) {
        ok = points_add(&best, points_at(points, 0), err);
        bits_copy(points_at(points, 0), points_at(&best, 0), task->n);
    }
    for (size_t k = 0; ok && k < best.count; k++)
        ok = points_add(points, points_at(&best, k), err);
    points_free(&best);
    if (by_default || !isnan(task->stop_at))
        s->budget.moves_left = min64(by_default ? MOVES_UNLIMITED : s->budget.moves_left,
                                     default_ranking_moves(s->request, task->n));
    return ok && rank(s, task, RANK_NEARBY, points, err);
}

static bool search(search_run *s, const working_model *w, point_list *points, error *err)
{
    const search_request *const request = s->request;
    const optimise_task task = {&w->function, w->n, w->sign, request->stop_at};
    const bool by_default = run_has_default_budget(s);
    if (!request->textbook && enumeration_fits(w->n, s->budget.moves_left)) {
        const bool ok = rank(s, &task, RANK_ENUMERATE, points, err);
        s->exhaustive = s->budget.moves + 1 >= INT64_C(1) << w->n;
        return ok;
    }
    if (request->textbook) {
        /* A textbook move looks at every variable, however sparse the model. */
        if (by_default)
            s->budget.moves_left = min64(optimise_default_moves(&task) * run_patience(s),
                                         w->n > 0 ? TEXTBOOK_WORK / w->n : 0);
        return rank(s, &task, RANK_TEXTBOOK, points, err);
    }
    if (request->count > 1)
        return optimise_and_rank(s, &task, by_default, points, err);
    const bool ok = search_qubo(s, &task, &s->budget, points, err);
    points_truncate(points, (size_t)min64((int64_t)points->count, 1));
    return ok;
}

/* Fixings may have cut off a given solution that is still better than all that was found. */
static bool prefer_given(const search_run *s, point_list *found, error *err)
{
    const size_t best = solutions_best(s->problem, &s->given);
    return s->request->count > 1 || best == s->given.points.count ||
           points_add(found, points_at(&s->given.points, best), err);
}

/* Keeps the points to write. Those of an expanded model may differ in their slack bits alone. An
 * infeasible point is written only if there is no other. */
static bool select_solutions(search_run *s, ranked_points *found, error *err)
{
    const problem *const p = s->problem;
    point_list taken = {.n = p->n, .encoding = &s->encoding};
    size_t kept = 0;
    bool ok = true;
    for (size_t k = 0; ok && k < found->count && s->count < s->wanted; k++) {
        const uint64_t *const x = ranked_point(found, k);
        const bool feasible = problem_feasible(p, x);
        bool is_new = true;
        if (!feasible && k > 0)
            break;
        if (feasible && k == 0)
            s->value = ranked_value(found, 0);
        if (p->constraint_count > 0)
            ok = points_add_apart(&taken, x, s->request->distance, &is_new, err);
        if (is_new)
            found->order[kept++] = found->order[k];
        s->count += feasible && is_new;
    }
    found->count = kept;
    points_free(&taken);
    return ok;
}

static bool add_solutions(search_run *s, const point_list *found, error *err)
{
    const solution_writer writer = {.by = s->request->tool, .known = &s->known};
    ranked_points ranked;
    bool ok = problem_rank(s->problem, found, s->budget.threads, &ranked, err);
    ok = ok && select_solutions(s, &ranked, err);
    ok = ok && solutions_add(s->problem, &ranked, &writer, err);
    ranked_points_free(&ranked);
    return ok;
}

static result_status status_of(const search_run *s)
{
    const search_request *const request = s->request;
    if (isnan(s->value))
        return s->exhaustive ? STATUS_INFEASIBLE : STATUS_LIMIT;
    if (isnan(request->stop_at))
        return !run_has_default_budget(s) && !s->exhaustive ? STATUS_LIMIT : STATUS_DONE;
    return stop_status(s);
}

static bool conclude(search_run *s, point_list *found, error *err)
{
    if (!prefer_given(s, found, err) || !add_solutions(s, found, err))
        return false;
    s->status = status_of(s);
    if (isnan(s->value))
        s->request->notice(s->exhaustive ? "%s is infeasible: no point satisfies all constraints"
                                         : "%s: no feasible solution was found; search for longer, "
                                           "or let qbnb tell whether there is one",
                           s->problem->name);
    return true;
}

/* The time ran out before there was a model to search. */
static bool conclude_unbuilt(search_run *s, error *err)
{
    point_list found = {.n = s->problem->n};
    const bool ok = points_add(&found, NULL, err) && conclude(s, &found, err);
    points_free(&found);
    return ok;
}

/* `rows` is NULL for a search of the working model as it is. */
static bool find_in(search_run *s, const working_model *w, const constrained_model *rows,
                    error *err)
{
    problem *const p = s->problem;
    point_list points = {.n = w->n}, found = {.n = p->n};
    trace course = {.points.n = w->n};
    const trace_label label = {s->request->tool, "moves", w, s->timings ? &s->budget.watch : NULL};
    s->budget.trace = s->request->trace ? &course : NULL;
    bool ok = gather_starts(s, w, &points, err);
    if (ok)
        ok = rows != NULL ? search_rows(s, rows, &points, err) : search(s, w, &points, err);
    if (ok)
        trace_note(s->budget.trace, s->budget.moves, points_at(&points, 0));
    /* The best points of an expanded model need not be the best feasible ones. */
    s->exhaustive &= w->rows.count == 0;
    ok = ok && trace_add(p, &course, &label, err);
    ok = ok && working_to_user(w, &points, &found, err);
    ok = ok && conclude(s, &found, err);
    s->budget.trace = NULL;
    trace_free(&course);
    points_free(&points);
    points_free(&found);
    return ok;
}

/* The search ends so much sooner that many solutions are ready by the deadline. */
static void leave_time_for_solutions(search_run *s)
{
    const problem *const p = s->problem;
    if (s->wanted == 1 || !monitor_has_deadline(&s->budget.watch))
        return;
    const double each = form_values_seconds(&p->objectives[0].function, p->n);
    const double left = fmax(0, s->budget.watch.deadline - clock_seconds());
    const monitor sooner =
        monitor_sooner(&s->budget.watch, fmin((double)(s->wanted - 1) * each, left / 2));
    s->budget.watch = monitor_alone(&sooner);
}

bool find_best(search_run *s, error *err)
{
    s->wanted = s->request->count;
    const size_t fixings = s->wanted > 1 ? NO_FIXINGS : ALL_FIXINGS;
    leave_time_for_solutions(s);
    constrained_model m = {0};
    cancel_scope scope;
    cancel_open(&scope, &s->budget.watch);
    const bool built = run_is_constrained(s) ? constrained_build(s->problem, 0, fixings, &m, err)
                                             : working_build(s->problem, 0, fixings, &m.base, err);
    bool ok = cancel_close(&scope, built);
    s->impossible = built ? m.impossible : NULL;
    if (ok && s->impossible == NULL)
        ok = built ? find_in(s, &m.base, m.rows.count > 0 || m.integer_count > 0 ? &m : NULL, err)
                   : conclude_unbuilt(s, err);
    constrained_free(&m);
    return ok;
}
