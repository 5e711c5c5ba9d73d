#include "search/qubo/qubo_search.h"

#include "core/base/threshold.h"
#include "search/qubo/methods.h"
#include "search/qubo/recovered_search.h"
#include "search/structure/recover_screen.h"

#include <math.h>

enum {
    /* So many restarts must end at the best value. */
    AGREEING_RESTARTS = 3,
    /* Unless one in so many does, a small model is enumerated, and repaired flips are tried. */
    ENUMERATE_ONE_IN = 4,
    REPAIR_ONE_IN = 10,
};

/* Of a given budget, what each method gets to show its worth. */
static const double trial_fractions[METHODS] = {0.1, 0.04, 0.04};

/* Of what is then left. The rows keep a part while they may be right, as their search may be slow
 * to start. Single flips take the rest, as a penalty may be too weak to hold at the optimum. */
#define WINNER_FRACTION 0.88
#define HEDGE_FRACTION 0.35

/* An enumeration that is cut short is worth less than a search. */
#define SECONDS_PER_POINT 3e-10

/* The least time for a trial, and what the rows get without one. */
#define TRIAL_SECONDS_PER_TERM 2e-7
#define UNTRIED_FRACTION 0.8

/* In multiples of a method's default: for single flips from another method's points, and for all
 * further searches by repaired flips, whose default is large already. */
#define POLISH_SCALE 0.1
#define MOST_REPAIR_SCALE 6

static bool has_rows(const qubo_task *task)
{
    return task->recovered != NULL && recovered_any(task->recovered);
}

static bool suits_repairs(const qubo_task *task)
{
    return !task->flips_only &&
           (has_rows(task) || looks_penalised(task->qubo.function, task->qubo.n));
}

/* No point of the QUBO is better than its objective says, and none has more than all its gains. */
static double merit_bound(const qubo_task *task)
{
    const form *const f =
        has_rows(task) ? &task->recovered->model.base.function : task->qubo.function;
    /* Otherwise only a model without pairs is likely to reach the bound. */
    if (!has_rows(task) && f->count > (size_t)task->qubo.n)
        return INFINITY;
    exact_sum bound = {task->qubo.sign * f->offset, 0};
    for (size_t k = 0; k < f->count; k++)
        sum_add(&bound, fmax(task->qubo.sign * f->terms[k].value, 0));
    return sum_total(bound);
}

static bool has_reached(const qubo_run *run, double merit)
{
    return run->agreement.any && run->agreement.best >= merit;
}

/* The first method runs whatever the clock says, so that there is an answer. */
static bool is_over(const qubo_run *run)
{
    const optimise_task *const qubo = &run->task->qubo;
    if (run->found.count == 0)
        return false;
    const bool reached =
        run->agreement.solved || has_reached(run, fmin(run->bound, qubo->sign * qubo->stop_at));
    return budget_is_spent(run->budget) || (reached && run->task->count == 1);
}

static bool run_unless_over(qubo_run *run, qubo_method method, start_choice from, double fraction,
                            double scale, error *err)
{
    return is_over(run) || run_method(run, method, from, fraction, scale, err);
}

static qubo_method leader(const qubo_run *run)
{
    qubo_method best = METHOD_FLIPS;
    if (run->merits[METHOD_REPAIRS] > run->merits[best])
        best = METHOD_REPAIRS;
    return run->merits[METHOD_ROWS] >= run->merits[best] && has_rows(run->task) ? METHOD_ROWS
                                                                                : best;
}

/* Whether further restarts could not change the leader's answer. */
static bool is_settled(const qubo_run *run)
{
    return run->agreement.solved || has_reached(run, run->bound) ||
           (run->rows_exhausted && leader(run) == METHOD_ROWS);
}

static bool restarts_agree(const qubo_run *run)
{
    return run->agreement.hits >= AGREEING_RESTARTS || is_settled(run);
}

/* Restarts of single flips can agree on one of many equal points that are hard to leave. */
static bool is_sure(const qubo_run *run, int64_t one_in)
{
    const agreement *const a = &run->agreement;
    return restarts_agree(run) && (a->hits * one_in >= a->restarts || leader(run) == METHOD_ROWS);
}

static bool needs_enumeration(const qubo_run *run)
{
    const qubo_task *const task = run->task;
    const bool sure = is_sure(run, ENUMERATE_ONE_IN) && isnan(task->qubo.stop_at);
    return task->qubo.n > 0 && task->qubo.n <= threshold(GRAY_ENUMERATION) && !task->flips_only &&
           !sure && !is_over(run);
}

/* The rows may be right unless a point that breaks them beats all that keep them. */
static bool rows_may_be_right(const qubo_run *run, bool *credible, error *err)
{
    *credible = has_rows(run->task);
    return !*credible || !run->rows_satisfied ||
           recovered_allows(run->task->recovered, points_at(&run->found, 0), credible, err);
}

static bool spend_on_contest(qubo_run *run, error *err)
{
    bool ok = true, credible = false;
    for (qubo_method m = has_rows(run->task) ? METHOD_ROWS : METHOD_FLIPS; ok && m < METHODS; m++)
        if (m != METHOD_REPAIRS || suits_repairs(run->task))
            ok = run_unless_over(run, m, FROM_STARTS, trial_fractions[m], 0, err);
    const qubo_method winner = leader(run);
    ok = ok && rows_may_be_right(run, &credible, err);
    if (ok && credible && winner != METHOD_ROWS)
        ok = run_unless_over(run, METHOD_ROWS, FROM_FOUND, HEDGE_FRACTION, 0, err);
    if (ok && leader(run) != METHOD_FLIPS)
        ok = run_unless_over(run, leader(run), FROM_FOUND, WINNER_FRACTION, 0, err);
    return ok && run_unless_over(run, METHOD_FLIPS, FROM_FOUND, 1, 0, err);
}

/* Each trial lays the model out again, which must leave it some time to search. */
static bool has_time_for_contest(const qubo_run *run)
{
    const double left = run->budget->watch.deadline - clock_seconds();
    return !budget_is_timed(run->budget) ||
           trial_fractions[METHOD_FLIPS] * left >=
               TRIAL_SECONDS_PER_TERM * (double)run->task->qubo.function->count;
}

static bool spend_budget(qubo_run *run, bool *exhaustive, error *err)
{
    const qubo_task *const task = run->task;
    if (budget_is_timed(run->budget) && task->qubo.n <= threshold(GRAY_ENUMERATION) &&
        task->count == 1 && !task->flips_only) {
        if (!run_method(run, METHOD_FLIPS, FROM_STARTS, 1, 1, err))
            return false;
        const double left = run->budget->watch.deadline - clock_seconds();
        if (needs_enumeration(run) && left >= ldexp(SECONDS_PER_POINT, task->qubo.n))
            return run_enumeration(run, exhaustive, err);
    }
    if ((has_rows(task) || suits_repairs(task)) && has_time_for_contest(run))
        return spend_on_contest(run, err);
    if (has_rows(task) && !run_unless_over(run, METHOD_ROWS, FROM_STARTS, UNTRIED_FRACTION, 0, err))
        return false;
    return run_unless_over(run, METHOD_FLIPS, FROM_FOUND, 1, 0, err);
}

/* Single flips get all that they would get alone, from the same starts and with the same random
 * numbers, so a wrong guess costs only time. */
static bool try_each_method(qubo_run *run, error *err)
{
    const qubo_task *const task = run->task;
    const double scale = fmin(task->scale, 1);
    if (!has_rows(task) && !suits_repairs(task))
        return run_method(run, METHOD_FLIPS, FROM_STARTS, 1, task->scale, err);
    const rng untouched = run->budget->random;
    if (has_rows(task) && !run_method(run, METHOD_ROWS, FROM_STARTS, 1, scale, err))
        return false;
    run->budget->random = untouched;
    bool ok = run_unless_over(run, METHOD_FLIPS, FROM_STARTS, 1, scale, err);
    if (ok && suits_repairs(task) && !(restarts_agree(run) && leader(run) == METHOD_ROWS))
        ok = run_unless_over(run, METHOD_REPAIRS, FROM_STARTS, 1, scale, err);
    if (ok && task->scale > 1)
        ok = run_unless_over(run, leader(run), FROM_FOUND, 1, task->scale - 1, err);
    return ok;
}

/* Fresh searches of growing length, by the method that leads. The search on rows has had its cap.
 */
static bool search_until_agreed(qubo_run *run, error *err)
{
    double left = optimise_affordable_scale(&run->task->qubo) - run->task->scale;
    bool ok = true;
    for (double scale = 2; ok && left >= 1 && !restarts_agree(run) && !is_over(run); scale *= 2) {
        const qubo_method method = leader(run);
        if (method == METHOD_ROWS)
            break;
        const double used = fmin(scale, left);
        left -= used;
        if (method == METHOD_REPAIRS)
            left = fmin(left, MOST_REPAIR_SCALE - used);
        ok = run_method(run, method, FROM_SCRATCH, 1, used, err);
    }
    return ok;
}

/* Whether repaired flips are worth a try on a model that did not look penalised at first. */
static bool deserves_repairs(const qubo_run *run)
{
    const qubo_task *const task = run->task;
    return !task->flips_only && run->merits[METHOD_REPAIRS] == -INFINITY &&
           !is_sure(run, REPAIR_ONE_IN) && may_hold_penalties(task->qubo.function, task->qubo.n);
}

static bool spend_default(qubo_run *run, bool *exhaustive, error *err)
{
    const bool trusted = run->task->effort == EFFORT_TRUSTED;
    if (!try_each_method(run, err))
        return false;
    if (trusted && needs_enumeration(run))
        return run_enumeration(run, exhaustive, err);
    if (trusted && deserves_repairs(run) &&
        !run_unless_over(run, METHOD_REPAIRS, FROM_STARTS, 1, 1, err))
        return false;
    if (trusted && !search_until_agreed(run, err))
        return false;
    return leader(run) == METHOD_FLIPS ||
           run_unless_over(run, METHOD_FLIPS, FROM_FOUND, 1,
                           POLISH_SCALE * fmin(run->task->scale, 1), err);
}

bool qubo_search(const qubo_task *task, search_budget *budget, point_list *points,
                 qubo_outcome *outcome, error *err)
{
    assert(task->count >= 1 && (task->effort <= EFFORT_GIVEN || task->scale > 0));
    qubo_run run = {.task = task,
                    .budget = budget,
                    .starts = points,
                    .found.n = task->qubo.n,
                    .merits = {-INFINITY, -INFINITY, -INFINITY}};
    run.bound = merit_bound(task);
    *outcome = (qubo_outcome){0};
    bool ok = true;
    if (task->effort == EFFORT_DESCENT)
        ok = run_method(&run, METHOD_ROWS, FROM_STARTS, 1, 1, err) && run_descents(&run, err);
    else if (task->effort == EFFORT_GIVEN)
        ok = spend_budget(&run, &outcome->exhaustive, err);
    else
        ok = spend_default(&run, &outcome->exhaustive, err);
    /* The search on rows sets aside a start that breaks them, however good it is. */
    if (ok && points->count > 0 && run.merits[METHOD_FLIPS] == -INFINITY)
        ok = run_keep_starts(&run, err);
    outcome->restarts = is_settled(&run) ? 0 : run.agreement.restarts;
    outcome->hits = run.agreement.hits;
    points_free(points);
    *points = run.found;
    return ok;
}
