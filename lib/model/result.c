#include "model/result.h"

#include <float.h>
#include <math.h>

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

bool result_add(problem *p, record r, const monitor *timed, error *err)
{
    if (timed != NULL)
        record_put_number(&r, "seconds", round(1e6 * (clock_seconds() - timed->started)) / 1e6);
    return records_add(&p->records, r, err);
}

bool bound_meets_value(const problem *p, double bound, double value)
{
    const form *const f = &p->objectives[0].function;
    const form_size size = form_measure(f);
    const double rounding = (1e-12 + (double)f->count * DBL_EPSILON) * size.magnitude + 1e-300;
    return fabs(bound - value) <= (form_is_exact(size) ? 0 : rounding);
}

record proof_result(const proof_summary *summary, const monitor *watch)
{
    record r = result_start(summary->by, summary->status, watch);
    if (!isnan(summary->value))
        record_put_number(&r, "value", summary->value);
    if (!isnan(summary->bound))
        record_put_number(&r, "bound", summary->bound);
    const double distance = fabs(summary->bound - summary->value);
    const double gap = distance == 0 ? 0 : distance / fabs(summary->value);
    if (isfinite(gap))
        text_format(&r.line, " gap=%.3g", gap);
    return r;
}

bool proof_add(problem *p, const proof_summary *summary, record result, const monitor *timed,
               error *err)
{
    if (!isnan(summary->bound)) {
        record bound = record_start("bound");
        record_put_number(&bound, "value", summary->bound);
        record_put_text(&bound, "by", summary->by);
        if (!records_add(&p->records, bound, err)) {
            record_free(&result);
            return false;
        }
    }
    return result_add(p, result, timed, err);
}
