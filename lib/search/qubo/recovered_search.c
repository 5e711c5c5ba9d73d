#include "search/qubo/recovered_search.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

#define RECOVERY_FRACTION 0.5
/* No recovery is faster for each term, and one that is cancelled has wasted its time. */
#define LEAST_SECONDS_PER_TERM 1e-7

bool recover_in_time(const form *f, int32_t n, double sign, const search_budget *budget,
                     recovered_model *r, error *err)
{
    const monitor part = monitor_share(&budget->watch, RECOVERY_FRACTION);
    const monitor watch = budget->repeatable ? budget->watch : monitor_alone(&part);
    *r = (recovered_model){.n = n};
    if (!budget->repeatable && monitor_overdue(&watch, LEAST_SECONDS_PER_TERM * (double)f->count))
        return true;
    cancel_scope scope;
    cancel_open(&scope, &watch);
    const bool whole = recover(f, n, sign, r, err);
    return cancel_close(&scope, whole);
}

static bool restore(const recovered_model *r, point_list *points, error *err)
{
    point_list whole = {.n = r->n};
    const bool ok = points->count == 0 || recovered_to_qubo(r, points, &whole, err);
    points_free(points);
    *points = whole;
    return ok;
}

bool recovered_search(const recovered_model *r, const constrained_task *task, search_budget *budget,
                      constrained_outcome *outcome, error *err)
{
    assert(recovered_any(r) && task->model == &r->model);
    point_list starts = {.n = r->model.base.n};
    constrained_task on_rows = *task;
    on_rows.starts = &starts;
    trace course = {.points.n = starts.n}, *const outer = budget->trace;
    budget->trace = outer != NULL ? &course : NULL;
    *outcome = (constrained_outcome){0};
    bool ok = recovered_from_qubo(r, task->starts, &starts, err);
    ok = ok && constrained_search(&on_rows, budget, outcome, err);
    budget->trace = outer;
    point_list *const lists[] = {&outcome->found, &outcome->closest, &course.points};
    for (size_t k = 0; ok && k < COUNT_OF(lists); k++)
        ok = restore(r, lists[k], err);
    if (ok)
        trace_join(outer, &course);
    trace_free(&course);
    points_free(&starts);
    return ok;
}

bool recovered_allows(const recovered_model *r, const uint64_t *x, bool *allowed, error *err)
{
    point_list whole = {.n = r->n}, kept = {.n = r->model.base.n};
    const bool ok = points_add(&whole, x, err) && recovered_from_qubo(r, &whole, &kept, err);
    *allowed = ok && constrained_allows(&r->model, points_at(&kept, 0));
    points_free(&whole);
    points_free(&kept);
    return ok;
}
