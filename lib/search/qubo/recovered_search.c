#include "search/qubo/recovered_search.h"

#include "core/base/cancel.h"
#include "search/constrained/mapped_search.h"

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

static bool from_qubo(const void *r, const point_list *qubo, point_list *on_rows, error *err)
{
    return recovered_from_qubo(r, qubo, on_rows, err);
}

static bool to_qubo(const void *r, const point_list *on_rows, point_list *qubo, error *err)
{
    return recovered_to_qubo(r, on_rows, qubo, err);
}

bool recovered_search(const recovered_model *r, const constrained_task *task, search_budget *budget,
                      constrained_outcome *outcome, error *err)
{
    assert(recovered_any(r) && task->model == &r->model);
    const point_map map = {r, r->n, from_qubo, to_qubo};
    return mapped_search(constrained_search, &map, task, budget, outcome, err);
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
