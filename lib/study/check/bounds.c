/* Bounds, results and traces, compared with the solutions and with what has been proven. */
#include "study/check/audit.h"

#include "core/base/number.h"
#include "core/model/rows.h"
#include "study/check/neighbours.h"

#include <math.h>

typedef struct {
    audit *audit;
    const problem *problem;
    double tightest;    /* of all bound records, or NaN */
    double unmerged;    /* the same without those of qmerge */
    bool split;         /* qbnb has made shares or lemmas, which qmerge may have joined */
    bool looked_nearby; /* for the next */
    double nearby;      /* the best value of a feasible point near the solutions, or NaN */
} survey;

/* The tools whose bounds come without a certificate. */
static bool is_by_uncertified_prover(const record *r)
{
    return record_has(r, "by", "qbnb") || record_has(r, "by", "qfix") ||
           record_has(r, "by", "qmerge");
}

static bool is_by_heuristic(const record *r)
{
    return record_has(r, "by", "qtabu-goal") || record_has(r, "by", "qcontinuous") ||
           record_has(r, "by", "qreduce-slack");
}

static bool is_by_kit(const record *r)
{
    return is_by_uncertified_prover(r) || is_by_heuristic(r) || record_has(r, "by", "qsdp-bound");
}

static void tighten(const problem *p, double *tightest, double bound)
{
    if (isnan(*tightest) || problem_prefers(p, *tightest, bound))
        *tightest = bound;
}

static survey take_survey(audit *a)
{
    survey s = {.audit = a, .problem = a->problem, .tightest = NAN, .unmerged = NAN};
    for (size_t k = 0; k < s.problem->records.count; k++) {
        const record *const r = &s.problem->records.items[k];
        s.split |= record_is(r, "step") && record_find(r, "split").text != NULL;
        s.split |= record_is(r, "proof");
        if (!record_is(r, "bound"))
            continue;
        tighten(s.problem, &s.tightest, record_bound(r, "value").value);
        if (!record_has(r, "by", "qmerge"))
            tighten(s.problem, &s.unmerged, record_bound(r, "value").value);
    }
    return s;
}

static bool look_nearby(survey *s, error *err)
{
    const audit *const a = s->audit;
    if (s->looked_nearby)
        return true;
    s->looked_nearby = true;
    const size_t best = solutions_best(s->problem, &a->solutions);
    const point_list *const points = &a->solutions.points;
    return best_value_nearby(s->problem, best < points->count ? points_at(points, best) : NULL,
                             &s->nearby, err);
}

/* What a claim that has not been proven here rests on. */
static const char *source_of(const survey *s, const record *r)
{
    if (record_has(r, "by", "qbnb") ||
        (record_has(r, "by", "qmerge") && audit_step_above(s->audit, r, "qbnb") != NULL))
        return UNVERIFIED_TREE;
    if (record_has(r, "by", "qmerge"))
        return "claims that qmerge took over";
    return is_by_kit(r) ? "claims whose proof is not all in the stream"
                        : "claims of other programs";
}

/* `name` is what the record calls the limit, and nothing may be better than that. */
static bool check_limit(survey *s, const record *r, const char *name, double limit, error *err)
{
    audit *const a = s->audit;
    const problem *const p = s->problem;
    if (value_beats(p, a->best, limit))
        return FAIL_IN(p, r, err, "%s %s is false: a solution has the value %s", name, SHOW(limit),
                       SHOW(a->best));
    if (!isnan(a->proven.value) &&
        (!problem_prefers(p, a->proven.value, limit) || bound_meets_value(p, a->proven, limit)))
        return true;
    if (a->proven_infeasible)
        return true;
    if (!look_nearby(s, err))
        return false;
    if (value_beats(p, s->nearby, limit))
        return FAIL_IN(p, r, err, "%s %s is false: a feasible point has the value %s", name,
                       SHOW(limit), SHOW(s->nearby));
    return audit_unverified(a, r, source_of(s, r), err);
}

static bool check_bound(survey *s, const record *r, error *err)
{
    const double bound = record_bound(r, "value").value;
    if (record_has(r, "by", "qmerge") && !s->split &&
        (isnan(s->unmerged) || problem_prefers(s->problem, s->unmerged, bound)))
        return FAIL_IN(s->problem, r, err, "qmerge had no bound as tight as %s to take over",
                       SHOW(bound));
    return check_limit(s, r, "the bound", bound, err);
}

static bool check_attainable(const survey *s, const record *r, double value, error *err)
{
    /* A trace's values are worked out on the grid, so they carry its rounding. */
    const objective_bound bound = {s->tightest, NAN};
    return !problem_prefers(s->problem, value, s->tightest) ||
           bound_within_rounding(s->problem, bound, value) ||
           FAIL_IN(s->problem, r, err, "the value %s is beyond the bound %s", SHOW(value),
                   SHOW(s->tightest));
}

static bool check_trace(survey *s, const record *r, error *err)
{
    double value = NAN, bound = NAN;
    record_number(r, "value", &value);
    record_number(r, "bound", &bound);
    return (isnan(bound) || check_limit(s, r, "the bound", bound, err)) &&
           check_attainable(s, r, value, err);
}

static bool has_solution_with(const audit *a, double value)
{
    for (size_t k = 0; k < a->solutions.points.count; k++)
        if (a->solutions.items[k].feasible &&
            (a->solutions.items[k].value == value || objective_value_at(&a->truth, 0, k) == value))
            return true;
    return false;
}

static bool check_result_value(survey *s, const record *r, double value, error *err)
{
    if (isnan(value) || has_solution_with(s->audit, value))
        return true;
    if (!audit_is_selected_after(s->audit, r))
        return FAIL_IN(s->problem, r, err,
                       "the result states the value %s, which no feasible solution has",
                       SHOW(value));
    return check_attainable(s, r, value, err) &&
           audit_unverified(s->audit, r, "values whose solutions a selection dropped", err);
}

static bool check_gap(const problem *p, const record *r, double value, double bound, error *err)
{
    /* It is written to three digits. */
    const double digits = 0.006;
    const double gap = bound == value ? 0 : fabs(bound - value) / fabs(value);
    double stated = 0;
    return !is_by_kit(r) || !record_number(r, "gap", &stated) ||
           (isfinite(gap) && fabs(stated - gap) <= digits * gap) ||
           FAIL_IN(p, r, err, "the result states the gap %s, which its value and bound do not give",
                   SHOW(stated));
}

static bool check_result_bound(survey *s, const record *r, double bound, error *err)
{
    const bool lacking =
        isnan(s->tightest) ? is_by_kit(r) : problem_prefers(s->problem, s->tightest, bound);
    if (lacking)
        return FAIL_IN(s->problem, r, err, "no bound record proves the result's bound %s",
                       SHOW(bound));
    return check_limit(s, r, "the bound", bound, err);
}

static bool has_open_nodes(const audit *a, const record *result)
{
    const record_list *const all = &a->problem->records;
    const record_list above = {.items = all->items, .count = (size_t)(result - all->items)};
    const record *const step = audit_step_above(a, result, "qbnb");
    int64_t open = 0;
    record_int(result, "open", &open);
    /* Release 0.1.0 also counted nodes that a bound had made needless. After a merge, the nodes
     * may be those of another copy. */
    return (open > 0 && step != NULL && !step_is_old(step)) ||
           (!audit_has_step_below(a, result, "qmerge") && records_last(&above, "node") != NULL);
}

static bool check_optimal(survey *s, const record *r, double value, error *err)
{
    const problem *const p = s->problem;
    const objective_bound bound = record_bound(r, "bound");
    if (isnan(value))
        return FAIL_IN(p, r, err, "the result says optimal, but it has no value");
    if (is_by_kit(r) && (!is_by_uncertified_prover(r) || isnan(bound.value)))
        return FAIL_IN(p, r, err, "the result says optimal, but its tool has proven no such bound");
    if (isnan(bound.value))
        return check_limit(s, r, "the optimum", value, err);
    if (audit_is_suspect(s->audit, r))
        return !value_beats(p, s->audit->best, value) ||
               check_limit(s, r, "the optimum", value, err);
    if (!bound_meets_value(p, bound, value))
        return FAIL_IN(p, r, err, "the result says optimal, but its bound does not meet its value");
    /* The bound may lie within the resolution of both the value and what is proven. */
    const double proven = s->audit->proven.value;
    const double resolution = form_resolution(&p->objectives[0].function, value);
    if (problem_prefers(p, proven, value) && fabs(proven - value) > resolution &&
        !audit_unverified(s->audit, r, source_of(s, r), err))
        return false;
    return !record_has(r, "by", "qbnb") || !has_open_nodes(s->audit, r) ||
           FAIL_IN(p, r, err, "the result says optimal, but it has open nodes");
}

static bool names_impossible_row(const problem *p, const record *r, bool *impossible, error *err)
{
    text name = {0};
    record_decode(record_find(r, "constraint"), &name);
    bool ok = text_check(&name, err);
    for (size_t k = 0; ok && k < p->constraint_count; k++) {
        row_list row = {0};
        if (span_is(text_span(&name), p->constraints[k].name)) {
            ok = rows_build(&p->constraints[k], 1, &row, err);
            *impossible |= ok && row_is_impossible(row.items);
        }
        rows_free(&row);
    }
    text_free(&name);
    return ok;
}

static bool check_infeasible(survey *s, const record *r, error *err)
{
    audit *const a = s->audit;
    const problem *const p = s->problem;
    if (p->constraint_count == 0)
        return FAIL_IN(p, r, err, "the result says infeasible, but there is no constraint");
    if (!isnan(a->best))
        return FAIL_IN(p, r, err, "the result says infeasible, but there is a feasible solution");
    if (record_find(r, "constraint").text != NULL) {
        bool impossible = false;
        if (!names_impossible_row(p, r, &impossible, err))
            return false;
        /* Fixings from elsewhere can leave a row with no point. */
        if (!impossible && records_last(&p->records, "fix") == NULL)
            return FAIL_IN(p, r, err,
                           "the constraint that the result names does not rule out every point");
        a->proven_infeasible |= impossible;
    }
    if (a->proven_infeasible)
        return true;
    if (!look_nearby(s, err))
        return false;
    if (!isnan(s->nearby))
        return FAIL_IN(p, r, err, "the result says infeasible, but a point of value %s is feasible",
                       SHOW(s->nearby));
    return audit_unverified(a, r, source_of(s, r), err);
}

static bool check_result(survey *s, const record *r, error *err)
{
    const double bound = record_bound(r, "bound").value;
    double value = NAN;
    record_number(r, "value", &value);
    if (!check_result_value(s, r, value, err))
        return false;
    if (record_has(r, "status", "infeasible") && !check_infeasible(s, r, err))
        return false;
    if (!isnan(bound) && !check_result_bound(s, r, bound, err))
        return false;
    if (record_has(r, "status", "optimal") && !check_optimal(s, r, value, err))
        return false;
    return check_gap(s->problem, r, value, bound, err);
}

bool check_bounds_and_results(audit *a, error *err)
{
    survey s = take_survey(a);
    bool ok = true;
    for (size_t k = 0; ok && k < s.problem->records.count; k++) {
        const record *const r = &s.problem->records.items[k];
        if (record_is(r, "bound"))
            ok = check_bound(&s, r, err);
        else if (record_is(r, "result"))
            ok = check_result(&s, r, err);
        else if (record_is(r, "trace"))
            ok = check_trace(&s, r, err);
    }
    return ok;
}
