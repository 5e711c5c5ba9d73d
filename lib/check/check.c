#include "check/check.h"

#include "base/number.h"
#include "check/audit.h"
#include "model/result.h"

#include <math.h>
#include <stdlib.h>

/* The best recomputed value of a feasible solution, or NaN. */
static double best_value(const audit *a)
{
    double best = NAN;
    for (size_t k = 0; k < a->solutions.points.count; k++) {
        const double value = appraisal_value(&a->truth, 0, k);
        if (a->solutions.items[k].feasible &&
            (isnan(best) || problem_prefers(a->problem, value, best)))
            best = value;
    }
    return best;
}

static bool check_unbeaten(const audit *a, const record *r, const char *key, const char *claim,
                           error *err)
{
    double limit = 0;
    const double best = best_value(a);
    return !record_number(r, key, &limit) || !problem_prefers(a->problem, best, limit) ||
           FAIL_IN(a->problem, r, err, "%s %s is false: a solution has the value %s", claim,
                   SHOW(limit), SHOW(best));
}

static bool has_solution_with(const audit *a, double value)
{
    for (size_t k = 0; k < a->solutions.points.count; k++)
        if (a->solutions.items[k].feasible &&
            (a->solutions.items[k].value == value || appraisal_value(&a->truth, 0, k) == value))
            return true;
    return false;
}

/* A selection may have dropped the solution that an earlier result speaks of. */
static bool is_selected_after(const problem *p, size_t position)
{
    for (size_t k = position; k < p->records.count; k++)
        if (record_is(&p->records.items[k], "step") &&
            record_find(&p->records.items[k], "select").text != NULL)
            return true;
    return false;
}

static bool check_result(const audit *a, size_t position, error *err)
{
    const problem *const p = a->problem;
    const record *const r = &p->records.items[position];
    double value = 0;
    if (record_number(r, "value", &value) && !has_solution_with(a, value) &&
        !is_selected_after(p, position))
        return FAIL_IN(p, r, err, "the result states the value %s, which no feasible solution has",
                       SHOW(value));
    if (record_has(r, "status", "infeasible") && !isnan(best_value(a)))
        return FAIL_IN(p, r, err, "the result says infeasible, but there is a feasible solution");
    const bool optimal = record_has(r, "status", "optimal");
    if (!check_unbeaten(a, r, "bound", "the bound", err) ||
        (optimal && !check_unbeaten(a, r, "value", "the optimum", err)))
        return false;
    double bound = 0, proven = 0;
    if (!record_number(r, "bound", &bound))
        return true;
    if (problem_tightest_bound(p, &proven) != NULL && problem_prefers(p, proven, bound))
        return FAIL_IN(p, r, err, "no bound record proves the result's bound %s", SHOW(bound));
    return !optimal || bound_meets_value(p, bound, value) ||
           FAIL_IN(p, r, err, "the result says optimal, but its bound does not meet its value");
}

static bool check_record(const audit *a, size_t position, error *err)
{
    const record *const r = &a->problem->records.items[position];
    if (record_is(r, "bound"))
        return check_unbeaten(a, r, "value", "the bound", err);
    if (record_is(r, "result"))
        return check_result(a, position, err);
    if (record_is(r, "shift"))
        return check_shift(a->problem, r, err);
    if (record_is(r, "step") && record_has(r, "tool", "qfix"))
        return check_fix_step(a, position, err);
    return !record_is(r, "diversity") || check_diversity(a, position, err);
}

/* Each semidefinite bound needs a certificate, above it, that proves as much. */
static bool check_certified_bounds(const problem *p, error *err)
{
    double proven = NAN;
    for (size_t k = 0; k < p->records.count; k++) {
        const record *const r = &p->records.items[k];
        double claim = 0;
        if (record_is(r, "certificate") && !check_certificate(p, r, &proven, err))
            return false;
        if (!record_is(r, "bound") || !record_has(r, "by", "qsdp-bound") ||
            !record_number(r, "value", &claim))
            continue;
        if (isnan(proven))
            return FAIL_IN(p, r, err, "the bound has lost its certificate");
        if (problem_prefers(p, proven, claim))
            return FAIL_IN(p, r, err, "the certificate proves the bound %s, not %s", SHOW(proven),
                           SHOW(claim));
    }
    return true;
}

bool check_problem(const problem *p, const monitor *watch, error *err)
{
    audit a = {.problem = p, .watch = watch};
    bool ok = solutions_read(p, SOLUTIONS_ALL, &a.solutions, err) &&
              problem_appraise(p, &a.solutions.points, 1, &a.truth, err) &&
              check_solutions(&a, err) && check_goals(&a, err) && check_penalties(p, err) &&
              check_certified_bounds(p, err);
    for (size_t k = 0; ok && k < p->records.count; k++)
        ok = check_record(&a, k, err);
    free(a.truth.values);
    solutions_free(&a.solutions);
    return ok;
}
