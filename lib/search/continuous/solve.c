#include "search/continuous/solve.h"

#include "core/base/cancel.h"
#include "core/model/evaluate.h"
#include "core/model/solution.h"
#include "search/continuous/starts.h"
#include "search/qubo/qubo_search.h"
#include "search/qubo/recovered_search.h"

#define TOOL "qcontinuous"

enum { DEFAULT_STARTS = 64 };

/* Of a time limit, on a model with rows. The rest is for repairing what rounding has broken. */
#define DCA_FRACTION 0.7

typedef struct {
    problem *problem;
    const relax_request *request;
    constrained_model model;
    recovered_model recovered; /* from a model without rows */
    search_budget budget;
    solution_list given;
    point_list warm, found; /* in the working model's variables, and in the user's */
    double rounded;
    int64_t starts;
} continuous_run;

static bool find_warm_start(continuous_run *a, error *err)
{
    point_list best = {.n = a->problem->n};
    if (!solutions_read(a->problem, SOLUTIONS_ALL, &a->given, err))
        return false;
    const size_t k = solutions_best(a->problem, &a->given);
    const bool ok =
        k == a->given.points.count || (points_add(&best, points_at(&a->given.points, k), err) &&
                                       working_from_user(&a->model.base, &best, &a->warm, err));
    points_free(&best);
    return ok;
}

/* With rows, single flips cannot keep a point feasible, so the descent is a short tabu walk. */
static bool repair(continuous_run *a, point_list *points, error *err)
{
    const constrained_task task = {.model = &a->model,
                                   .count = a->request->count,
                                   .distance = 1,
                                   .stop_at = NAN,
                                   .starts = points,
                                   .local = true};
    search_budget budget = a->budget;
    constrained_outcome outcome;
    budget.moves_left = constrained_default_moves(&task);
    budget.trace = NULL;
    const bool ok =
        constrained_search(&task, &budget, &outcome, err) &&
        working_to_user(&a->model.base, outcome.any_feasible ? &outcome.found : &outcome.closest,
                        &a->found, err);
    constrained_outcome_free(&outcome);
    return ok;
}

static bool descend(continuous_run *a, point_list *points, error *err)
{
    const working_model *const w = &a->model.base;
    const qubo_task task = {.qubo = {&w->function, w->n, w->sign, NAN},
                            .recovered = &a->recovered,
                            .effort = EFFORT_DESCENT,
                            .count = a->request->count,
                            .distance = 1};
    search_budget budget = a->budget;
    qubo_outcome outcome;
    budget.moves_left = MOVES_UNLIMITED;
    budget.trace = NULL;
    if (recovered_any(&a->recovered) && !qubo_search(&task, &budget, points, &outcome, err))
        return false;
    points_truncate(points, (size_t)min64((int64_t)points->count, (int64_t)task.count));
    return working_to_user(w, points, &a->found, err);
}

static bool solve(continuous_run *a, error *err)
{
    const working_model *const w = &a->model.base;
    const bool constrained = a->model.rows.count > 0;
    const starts_task task = {&a->model, a->request->plan, a->request->count,
                              a->warm.count > 0 ? points_at(&a->warm, 0) : NULL};
    if (!constrained && !a->request->no_recovery &&
        !recover_in_time(&w->function, w->n, w->sign, &a->budget, &a->recovered, err))
        return false;
    search_budget part = a->budget;
    part.watch =
        monitor_share(&part.watch, constrained || recovered_any(&a->recovered) ? DCA_FRACTION : 1);
    starts_outcome outcome;
    point_list rounded = {.n = a->problem->n};
    bool ok = run_starts(&task, &part, &outcome, err) &&
              working_to_user(w, &outcome.rounded, &rounded, err);
    a->starts = part.moves;
    ok = ok && (outcome.points.count > 0 || points_add(&outcome.points, task.warm, err));
    if (ok && rounded.count > 0) {
        a->rounded = form_value(&a->problem->objectives[0].function, points_at(&rounded, 0));
        ok = !constrained || points_add(&outcome.points, points_at(&outcome.rounded, 0), err);
    }
    ok = ok && (constrained ? repair(a, &outcome.points, err) : descend(a, &outcome.points, err));
    points_free(&outcome.points);
    points_free(&outcome.rounded);
    points_free(&rounded);
    return ok;
}

/* Sets `value` to the best feasible one, of these solutions and the given ones. */
static bool add_solutions(continuous_run *a, double *value, error *err)
{
    problem *const p = a->problem;
    const solution_writer writer = {.by = TOOL, .known = &a->given.points};
    ranked_points found;
    const bool ok = problem_rank(p, &a->found, a->budget.threads, &found, err) &&
                    solutions_add(p, &found, &writer, err);
    ranked_points_free(&found);
    return ok && solutions_best_value(p, value, err);
}

static bool conclude(continuous_run *a, const monitor *timed, error *err)
{
    double value = NAN;
    if (!add_solutions(a, &value, err))
        return false;
    const bool cut = isnan(value) || monitor_has_deadline(&a->budget.watch);
    const bool all_made =
        a->request->starts > 0 && a->starts == a->request->starts && !isnan(value);
    record r = result_start(TOOL, cut && !all_made ? STATUS_LIMIT : STATUS_DONE, &a->budget.watch);
    if (isnan(value))
        a->request->notice("%s: no feasible solution was found; try qtabu-goal", a->problem->name);
    else
        record_put_number(&r, "value", value);
    if (!isnan(a->rounded))
        record_put_number(&r, "rounded", a->rounded);
    record_put_int(&r, "starts", a->starts);
    return result_add(a->problem, r, timed, err);
}

/* The time ran out before there was a model to solve. */
static bool conclude_unbuilt(continuous_run *a, const monitor *timed, error *err)
{
    if (!solutions_read(a->problem, SOLUTIONS_ALL, &a->given, err))
        return false;
    return points_add(&a->found, NULL, err) && conclude(a, timed, err);
}

static bool solve_and_conclude(continuous_run *a, trace *course, const trace_label *label,
                               error *err)
{
    if (!find_warm_start(a, err) || !solve(a, err))
        return false;
    return trace_add(a->problem, course, label, err) && conclude(a, label->timed, err);
}

bool relax_problem(problem *p, const relax_request *request, const solver_run *run, error *err)
{
    const int64_t by_default = monitor_has_deadline(&run->watch) ? MOVES_UNLIMITED : DEFAULT_STARTS;
    trace course = {0};
    continuous_run a = {
        .problem = p,
        .request = request,
        .budget = {.random = rng_seeded(run->seed),
                   .threads = run->threads,
                   .tenure = TENURE_AUTO,
                   .watch = run->watch,
                   .trace = request->trace ? &course : NULL,
                   .moves_left = request->starts > 0 ? request->starts : by_default},
        .found.n = p->n,
        .rounded = NAN,
    };
    const trace_label label = {TOOL, "starts", &a.model.base, run->timings ? &run->watch : NULL};
    cancel_scope scope;
    cancel_open(&scope, &run->watch);
    const bool built =
        constrained_build(p, 0, request->count > 1 ? NO_FIXINGS : ALL_FIXINGS, &a.model, err);
    bool ok = cancel_close(&scope, built);
    a.warm.n = course.points.n = a.model.base.n;
    /* A model that a few starts exhaust is answered at once, whatever the time limit. */
    if (a.model.base.n <= 2 && request->starts == 0)
        a.budget.moves_left = DEFAULT_STARTS;
    if (!built)
        ok = ok && conclude_unbuilt(&a, label.timed, err);
    else if (a.model.impossible != NULL)
        ok = result_add(p, result_impossible(TOOL, a.model.impossible), label.timed, err);
    else
        ok = solve_and_conclude(&a, &course, &label, err);
    trace_free(&course);
    points_free(&a.warm);
    points_free(&a.found);
    solutions_free(&a.given);
    recovered_free(&a.recovered);
    constrained_free(&a.model);
    return ok;
}
