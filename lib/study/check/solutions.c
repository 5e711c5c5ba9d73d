#include "study/check/audit.h"

#include "core/base/memory.h"
#include "core/base/number.h"
#include "core/model/evaluate.h"
#include "search/diversity/diversity.h"

#include <math.h>

/* A tool in another language may sum reals in another order, and that is no fault. */
static bool check_value(const audit *a, size_t k, size_t which, double stated, error *err)
{
    const objective *const o = &a->problem->objectives[which];
    const double truth = objective_value_at(&a->truth, which, k);
    return stated == truth ||
           fabs(stated - truth) <=
               form_sum_error(&o->function, points_at(&a->solutions.points, k)) ||
           FAIL_IN(a->problem, audit_solution_record(a, k), err,
                   "the solution states the value %s, but objective \"%s\" is %s at its x",
                   SHOW(stated), o->name, SHOW(truth));
}

static bool check_value_list(const audit *a, size_t k, error *err)
{
    span list = record_find(audit_solution_record(a, k), "values");
    if (list.text == NULL)
        return true;
    size_t which = 0;
    for (; list.text != NULL && which < a->problem->objective_count; which++) {
        const span word = span_take_until(&list, ',');
        double stated = 0;
        if (number_parse(word.text, word.length, &stated) != NUMBER_OK)
            break;
        if (!check_value(a, k, which, stated, err))
            return false;
    }
    return (list.text == NULL && which == a->problem->objective_count) ||
           FAIL_IN(a->problem, audit_solution_record(a, k), err,
                   "\"values\" needs one number for each objective");
}

static bool check_feasibility(const audit *a, size_t k, error *err)
{
    const problem *const p = a->problem;
    const uint64_t *const x = points_at(&a->solutions.points, k);
    if (!a->solutions.items[k].feasible)
        return !problem_feasible(p, x) ||
               FAIL_IN(p, audit_solution_record(a, k), err,
                       "the solution is marked infeasible, but it breaks no constraint");
    for (size_t row = 0; row < p->constraint_count; row++)
        if (!constraint_holds(&p->constraints[row], x))
            return FAIL_IN(p, audit_solution_record(a, k), err,
                           "the solution counts as feasible, but it breaks constraint \"%s\"",
                           p->constraints[row].name);
    return true;
}

bool check_solutions(const audit *a, error *err)
{
    for (size_t k = 0; k < a->solutions.points.count; k++)
        if (!check_value(a, k, 0, a->solutions.items[k].value, err) ||
            !check_value_list(a, k, err) || !check_feasibility(a, k, err))
            return false;
    return true;
}

/* A mean distance that another program has summed may differ in its last digits. */
#define DIVERSITY_NOISE 1e-12

static bool compare_diversity(const audit *a, const record *stated, const record *truth, error *err)
{
    static const char *const keys[] = {"count", "min", "mean", "median", "max"};
    for (size_t k = 0; k < COUNT_OF(keys); k++) {
        double claim = 0, fact = 0;
        record_number(stated, keys[k], &claim);
        record_number(truth, keys[k], &fact);
        if (fabs(claim - fact) > DIVERSITY_NOISE * fact)
            return FAIL_IN(a->problem, stated, err,
                           "the diversity record states %s=%s, but the solutions above it give "
                           "%s; run qhamming again",
                           keys[k], SHOW(claim), SHOW(fact));
    }
    const span bins = record_find(stated, "histogram");
    return bins.text == NULL || span_equal(bins, record_find(truth, "histogram")) ||
           FAIL_IN(a->problem, stated, err,
                   "the histogram is not that of the solutions above it; run qhamming again");
}

static bool check_diversity_at(const audit *a, size_t position, error *err)
{
    point_list earlier = {.n = a->problem->n, .encoding = &a->encoding};
    bool ok = true;
    for (size_t k = 0; ok && k < a->solutions.points.count; k++)
        if (a->solutions.items[k].feasible && a->solutions.items[k].record < position)
            ok = points_add(&earlier, points_at(&a->solutions.points, k), err);
    diversity d;
    ok = ok && diversity_measure(&earlier, a->watch, &d, err);
    points_free(&earlier);
    if (!ok)
        return false;
    record truth = diversity_record(&d);
    ok = text_check(&truth.line, err) &&
         compare_diversity(a, &a->problem->records.items[position], &truth, err);
    record_free(&truth);
    return ok;
}

bool check_diversity(const audit *a, error *err)
{
    for (size_t k = 0; k < a->problem->records.count; k++)
        if (record_is(&a->problem->records.items[k], "diversity") && !check_diversity_at(a, k, err))
            return false;
    return true;
}
