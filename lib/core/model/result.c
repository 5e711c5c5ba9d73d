#include "core/model/result.h"

#include "core/base/number.h"
#include "core/model/solution.h"

#include <math.h>
#include <stdio.h>

record result_start(const char *by, result_status status, const monitor *watch)
{
    static const char *const names[] = {"optimal", "infeasible",  "goal-met", "goal-missed",
                                        "limit",   "interrupted", "done"};
    const bool settled =
        status == STATUS_OPTIMAL || status == STATUS_INFEASIBLE || status == STATUS_GOAL_MET;
    record r = record_start("result");
    record_put_text(&r, "by", by);
    record_put_text(&r, "status",
                    names[!settled && monitor_interrupted(watch) ? STATUS_INTERRUPTED : status]);
    return r;
}

record result_impossible(const char *by, const constraint *c)
{
    const monitor watch = monitor_idle();
    record r = result_start(by, STATUS_INFEASIBLE, &watch);
    record_put_text(&r, "constraint", c->name);
    return r;
}

/* Fails with the likely cause of a claim that a known solution refutes. */
static bool refuted(const problem *p, const char *claim, double value, error *err)
{
    const record *fix = NULL;
    for (size_t k = 0; fix == NULL && k < p->records.count; k++)
        fix = record_is(&p->records.items[k], "fix") ? &p->records.items[k] : NULL;
    if (fix != NULL)
        return FAIL_IN(p, fix, err,
                       "the fixings exclude every optimum, or a claim in the stream is false: a "
                       "solution of value %s refutes %s; qcheck tells which",
                       SHOW(value), claim);
    return FAIL_IN(p, NULL, err,
                   "a solution of value %s refutes %s; unless qcheck refuses the input, " OUR_FAULT,
                   SHOW(value), claim);
}

static bool check_infeasible(const problem *p, error *err)
{
    double best = NAN;
    return solutions_best_value(p, &best, err) &&
           (isnan(best) || refuted(p, "that the problem is infeasible", best, err));
}

bool result_add(problem *p, record r, const monitor *timed, error *err)
{
    if (!r.line.failed && record_has(&r, "status", "infeasible") && !check_infeasible(p, err)) {
        record_free(&r);
        return false;
    }
    if (problem_inexactness(p) > 0)
        record_put_number(&r, "inexact", problem_inexactness(p));
    if (timed != NULL)
        record_put_number(&r, "seconds", monitor_elapsed(timed, clock_seconds()));
    return records_add(&p->records, r, err);
}

record proof_result(const proof_summary *summary, const monitor *watch)
{
    record r = result_start(summary->by, summary->status, watch);
    if (!isnan(summary->value))
        record_put_number(&r, "value", summary->value);
    if (!isnan(summary->bound.value))
        record_put_bound(&r, "bound", summary->bound);
    const double distance = fabs(summary->bound.value - summary->value);
    const double gap = distance == 0 ? 0 : distance / fabs(summary->value);
    if (isfinite(gap))
        text_format(&r.line, " gap=%.3g", gap);
    return r;
}

static bool check_proof(const problem *p, const proof_summary *summary, error *err)
{
    double best = summary->value;
    if (isnan(best) && !solutions_best_value(p, &best, err))
        return false;
    if (value_beats(p, best, summary->bound.value)) {
        char claim[NUMBER_CAPACITY + 16];
        snprintf(claim, sizeof claim, "the bound %s", SHOW(summary->bound.value));
        return refuted(p, claim, best, err);
    }
    return summary->status != STATUS_OPTIMAL ||
           GUARD(bound_meets_value(p, summary->bound, summary->value), err);
}

static bool add_bound(problem *p, const proof_summary *summary, error *err)
{
    record bound = record_start("bound");
    record_put_bound(&bound, "value", summary->bound);
    record_put_text(&bound, "by", summary->by);
    return records_add(&p->records, bound, err);
}

bool proof_add(problem *p, const proof_summary *summary, record result, const monitor *timed,
               error *err)
{
    if (check_proof(p, summary, err) && (isnan(summary->bound.value) || add_bound(p, summary, err)))
        return result_add(p, result, timed, err);
    record_free(&result);
    return false;
}
