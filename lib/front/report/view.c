#include "front/report/view.h"

#include "core/base/memory.h"
#include "core/model/claims.h"

#include <math.h>

static bool index_names(problem_view *v, error *err)
{
    const problem *const p = v->problem;
    for (size_t k = 0; k < p->variables.count; k++) {
        const span name = record_find(&p->variables.items[k], "name");
        if (name.length == 0)
            continue;
        if (v->names == NULL && !NEW(v->names, p->n, err))
            return false;
        v->names[count_in(&p->variables.items[k], "index")] = name;
    }
    return true;
}

static bool rank(problem_view *v, error *err)
{
    const solution_list *const list = &v->solutions;
    const size_t count = list->points.count;
    objective_values stated = {.points = &list->points};
    size_t *by_value = NULL;
    if (NEW(stated.values, count, err)) {
        for (size_t k = 0; k < count; k++) {
            stated.values[k] = list->items[k].value;
            v->feasible += list->items[k].feasible;
        }
        by_value = objective_values_order(v->problem, &stated, err);
    }
    const bool ok = by_value != NULL && NEW(v->order, count, err);
    for (size_t k = 0, good = 0, bad = v->feasible; ok && k < count; k++)
        v->order[list->items[by_value[k]].feasible ? good++ : bad++] = by_value[k];
    free(stated.values);
    free(by_value);
    return ok;
}

bool view_open(problem_view *v, const problem *p, report_limits limits, error *err)
{
    *v = (problem_view){.problem = p, .limits = limits, .value = NAN, .bound = NAN};
    if (!encoding_read(p, &v->encoding, err) || !index_names(v, err) ||
        !solutions_read(p, SOLUTIONS_ALL, &v->solutions, err) || !rank(v, err))
        return false;
    if (v->feasible > 0)
        v->value = v->solutions.items[v->order[0]].value;
    const optimum_claims claims = problem_claims(p, CLAIMS_ALL, v->value);
    v->bound = claims.bound.value;
    v->tightest = claims.tightest;
    v->optimal = claims.optimal;
    v->infeasible = claims.infeasible;
    v->study = records_last(&p->records, "study");
    return true;
}

void view_close(problem_view *v)
{
    shape_free(&v->shape);
    encoding_free(&v->encoding);
    free(v->names);
    free(v->order);
    solutions_free(&v->solutions);
}

const uint64_t *view_point(const problem_view *v, size_t place)
{
    assert(place < v->solutions.points.count);
    return points_at(&v->solutions.points, v->order[place]);
}

const record *view_solution(const problem_view *v, size_t place)
{
    assert(place < v->solutions.points.count);
    return &v->problem->records.items[v->solutions.items[v->order[place]].record];
}

size_t view_listed(const problem_view *v)
{
    const size_t count = v->solutions.points.count;
    return v->limits.top < count ? v->limits.top : count;
}

bool view_best_in_shape(const problem_view *v, point_list *best, error *err)
{
    *best = (point_list){.n = v->shape.model->base.n};
    if (v->shape.model == &v->shape.stated)
        return points_add(best, view_point(v, 0), err);
    point_list whole = {.n = v->problem->n};
    const bool ok = points_add(&whole, view_point(v, 0), err) &&
                    recovered_from_qubo(&v->shape.recovered, &whole, best, err);
    points_free(&whole);
    return ok;
}

bool view_has_bases(const problem_view *v)
{
    for (int32_t k = 0; k < v->encoding.integer_count; k++)
        if (v->encoding.integers[k].base != 0)
            return true;
    return false;
}

const record *view_goal_of(const problem_view *v, const record *result)
{
    const record *goal = NULL;
    for (const record *r = result; r > v->problem->records.items;) {
        r--;
        if (record_is(r, "step") || record_is(r, "result"))
            break;
        goal = record_is(r, "goal") ? r : goal;
    }
    return goal;
}

record_list view_merged_records(const problem_view *v)
{
    record_list merged = {.items = v->problem->records.items};
    for (const record *r = NULL; (r = view_next(v, "step", r)) != NULL;)
        if (record_is_step_of(r, span_of("qmerge")))
            merged.count = (size_t)(r - merged.items);
    return merged;
}

const record *view_next(const problem_view *v, const char *kind, const record *previous)
{
    const record_list *const all = &v->problem->records;
    for (size_t k = previous == NULL ? 0 : (size_t)(previous - all->items) + 1; k < all->count; k++)
        if (record_is(&all->items[k], kind))
            return &all->items[k];
    return NULL;
}

record_selection view_select(const problem_view *v, const char *kind, const char *key,
                             selection_order order, size_t most)
{
    record_selection best = {0};
    most = most < MAX_SELECTED ? most : MAX_SELECTED;
    for (const record *r = NULL; (r = view_next(v, kind, r)) != NULL;) {
        const double number = number_in(r, key);
        if (isnan(number) || view_hides(v, r))
            continue;
        size_t at = best.count;
        for (; at > 0 && (order == SELECT_LEAST ? number < best.numbers[at - 1]
                                                : fabs(number) > fabs(best.numbers[at - 1]));
             at--) {
            best.records[at] = best.records[at - 1];
            best.numbers[at] = best.numbers[at - 1];
        }
        best.records[at] = r;
        best.numbers[at] = number;
        best.count += best.count < most;
        best.total++;
    }
    return best;
}

bool view_hides(const problem_view *v, const record *r)
{
    int64_t bit = 0;
    return record_int(r, "index", &bit) && bit >= 0 && bit < v->problem->n &&
           (encoding_integer(&v->encoding, (int32_t)bit) != NULL ||
            encoding_product(&v->encoding, (int32_t)bit) != NULL);
}

void say_variable(text *out, const problem_view *v, size_t index)
{
    const encoded_integer *const integer = encoding_integer(&v->encoding, (int32_t)index);
    if (integer != NULL)
        say_text(out, span_of(integer->name));
    else if (v->names != NULL && v->names[index].length > 0)
        say_value(out, v->names[index]);
    else
        text_format(out, "x%zu", index);
}

void say_assignment(text *out, const problem_view *v, const record *r)
{
    const bool on = record_has(r, "value", "1");
    say_variable(out, v, count_in(r, "index"));
    if (v->problem->domain == DOMAIN_SPIN)
        text_add(out, on ? " = +1" : " = -1");
    else
        text_add(out, on ? " = 1" : " = 0");
}

void say_standing(text *out, const problem_view *v, const record *choice)
{
    text_add(out, count_in(v->study, "unproven") > 0 ? "best known in " : "optimal in ");
    say_percentage(out, number_in(choice, "share"));
}

void say_term(text *out, const problem_view *v, const record *effect)
{
    const size_t i = count_in(effect, "i"), j = count_in(effect, "j");
    if (record_find(effect, "i").text == NULL) {
        text_add(out, "the offset");
        return;
    }
    say_variable(out, v, i);
    if (i != j) {
        text_add(out, " * ");
        say_variable(out, v, j);
    }
}
