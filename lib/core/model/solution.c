#include "core/model/solution.h"

#include "core/base/memory.h"
#include "core/base/number.h"
#include "core/base/order.h"
#include "core/model/evaluate.h"

#include <math.h>

static void pack(span x, uint64_t *words)
{
    for (size_t i = 0; i < x.length; i++)
        words[i / 64] |= (uint64_t)(x.text[i] & 1) << (i % 64);
}

bool solutions_read(const problem *p, solution_filter filter, solution_list *list, error *err)
{
    *list = (solution_list){.points = {.n = p->n}};
    for (size_t k = 0; k < p->records.count; k++) {
        const record *const r = &p->records.items[k];
        if (!record_is(r, "solution"))
            continue;
        solution s = {.record = k, .feasible = !record_has(r, "feasible", "no")};
        if (!s.feasible && filter == SOLUTIONS_FEASIBLE)
            continue;
        record_number(r, "value", &s.value);
        const size_t at = list->points.count;
        if (!RESERVE(list->items, list->capacity, at + 1, err) ||
            !points_add(&list->points, NULL, err))
            return false;
        list->items[at] = s;
        const span x = record_find(r, "x");
        assert(x.length == (size_t)p->n);
        pack(x, points_at(&list->points, at));
    }
    return true;
}

void solutions_free(solution_list *list)
{
    points_free(&list->points);
    free(list->items);
    *list = (solution_list){0};
}

size_t solutions_best(const problem *p, const solution_list *list)
{
    const size_t none = list->points.count;
    size_t best = none;
    for (size_t k = 0; k < list->points.count; k++)
        if (list->items[k].feasible &&
            (best == none || problem_prefers(p, list->items[k].value, list->items[best].value)))
            best = k;
    return best;
}

bool solutions_best_value(const problem *p, double *value, error *err)
{
    solution_list given;
    const bool ok = solutions_read(p, SOLUTIONS_FEASIBLE, &given, err);
    const size_t best = ok ? solutions_best(p, &given) : given.points.count;
    *value = NAN;
    if (best < given.points.count && problem_feasible(p, points_at(&given.points, best)))
        *value = form_value(&p->objectives[0].function, points_at(&given.points, best));
    solutions_free(&given);
    return ok;
}

bool constraint_holds(const constraint *c, const uint64_t *x)
{
    const double activity = form_value(&c->row, x);
    if (activity >= c->lower && activity <= c->upper)
        return true;
    const double margin = form_sum_error(&c->row, x);
    return activity >= c->lower - margin && activity <= c->upper + margin;
}

bool problem_feasible(const problem *p, const uint64_t *x)
{
    for (size_t k = 0; k < p->constraint_count; k++)
        if (!constraint_holds(&p->constraints[k], x))
            return false;
    return true;
}

bool problem_evaluate(const problem *p, const point_list *points, int32_t threads,
                      objective_values *a, error *err)
{
    a->points = points;
    bool ok = NEW(a->values, p->objective_count * points->count, err);
    for (size_t k = 0; ok && k < p->objective_count; k++)
        ok = form_values(&p->objectives[k].function, points, threads, a->values + k * points->count,
                         err);
    return ok;
}

typedef struct {
    bool feasible;
    double merit;
    size_t point;
} ranked;

static int by_merit(const void *left, const void *right)
{
    const ranked *const a = left, *const b = right;
    if (a->feasible != b->feasible)
        return a->feasible ? -1 : 1;
    if (a->merit != b->merit)
        return a->merit > b->merit ? -1 : 1;
    return ORDER(a->point, b->point);
}

size_t *objective_values_order(const problem *p, const objective_values *a, error *err)
{
    const size_t count = a->points->count;
    ranked *ranks = NULL;
    size_t *order = NULL;
    if (NEW(ranks, count, err) && NEW(order, count, err)) {
        for (size_t k = 0; k < count; k++)
            ranks[k] = (ranked){problem_feasible(p, points_at(a->points, k)),
                                (double)p->objectives[0].sense * objective_value_at(a, 0, k), k};
        qsort(ranks, count, sizeof *ranks, by_merit);
        for (size_t k = 0; k < count; k++)
            order[k] = ranks[k].point;
    }
    free(ranks);
    return order;
}

bool problem_rank(const problem *p, const point_list *points, int32_t threads, ranked_points *r,
                  error *err)
{
    *r = (ranked_points){0};
    if (!problem_evaluate(p, points, threads, &r->values, err))
        return false;
    r->order = objective_values_order(p, &r->values, err);
    r->count = r->order != NULL ? points->count : 0;
    return r->order != NULL;
}

void ranked_points_free(ranked_points *r)
{
    free(r->order);
    free(r->values.values);
    *r = (ranked_points){0};
}

record solution_start(const problem *p, const objective_values *a, size_t point, const char *by)
{
    record r = record_start("solution");
    record_put_number(&r, "value", objective_value_at(a, 0, point));
    record_put_flag(&r, "feasible", problem_feasible(p, points_at(a->points, point)));
    record_put_text(&r, "by", by);
    for (size_t k = 0; p->objective_count > 1 && k < p->objective_count; k++)
        text_format(&r.line, "%s%s", k == 0 ? " values=" : ",",
                    SHOW(objective_value_at(a, k, point)));
    return r;
}

bool solution_add(problem *p, record r, const uint64_t *x, point_list *known, error *err)
{
    bool added = false;
    const bool ok = points_add_apart(known, x, 1, &added, err);
    if (!ok || !added) {
        record_free(&r);
        return ok;
    }
    record_put_bits(&r, "x", x, p->n);
    return records_add(&p->records, r, err);
}

bool solutions_add(problem *p, const ranked_points *r, const solution_writer *writer, error *err)
{
    for (size_t k = 0; k < r->count; k++) {
        record line = solution_start(p, &r->values, r->order[k], writer->by);
        if (writer->tag != NULL)
            writer->tag(writer->context, &r->values, r->order[k], &line);
        if (!solution_add(p, line, ranked_point(r, k), writer->known, err))
            return false;
    }
    return true;
}

/* Appends the problem's best solution, if it has one that is really feasible. */
static bool add_incumbent(const problem *p, point_list *points, error *err)
{
    solution_list given;
    bool ok = solutions_read(p, SOLUTIONS_FEASIBLE, &given, err);
    const size_t best = ok ? solutions_best(p, &given) : given.points.count;
    if (best < given.points.count && problem_feasible(p, points_at(&given.points, best)))
        ok = points_add(points, points_at(&given.points, best), err);
    solutions_free(&given);
    return ok;
}

bool solutions_add_best(problem *p, const point_list *points, const char *by, double *value,
                        error *err)
{
    point_list candidates = {.n = p->n}, none = {.n = p->n};
    ranked_points r = {0};
    bool ok = add_incumbent(p, &candidates, err);
    const size_t old = candidates.count;
    for (size_t k = 0; ok && k < points->count; k++)
        if (problem_feasible(p, points_at(points, k)))
            ok = points_add(&candidates, points_at(points, k), err);
    ok = ok && problem_rank(p, &candidates, 1, &r, err);
    *value = r.count > 0 ? ranked_value(&r, 0) : NAN;
    r.count = r.count > 0 && r.order[0] >= old;
    ok = ok && solutions_add(p, &r, &(solution_writer){.by = by, .known = &none}, err);
    ranked_points_free(&r);
    points_free(&candidates);
    points_free(&none);
    return ok;
}
