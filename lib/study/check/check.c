#include "study/check/check.h"

#include "core/base/memory.h"
#include "study/check/audit.h"
#include "study/check/searches.h"

#include <math.h>

static void find_best(audit *a)
{
    for (size_t k = 0; k < a->solutions.points.count; k++) {
        const double value = objective_value_at(&a->truth, 0, k);
        if (a->solutions.items[k].feasible &&
            (isnan(a->best) || problem_prefers(a->problem, value, a->best)))
            a->best = value;
    }
}

static bool find_suspects(audit *a, error *err)
{
    const record_list *const all = &a->problem->records;
    suspect_scan scan = {.problem = a->problem};
    if (!NEW(a->faults, all->count, err))
        return false;
    for (size_t k = 0; k < all->count; k++) {
        a->faults[k] = suspect_next(&scan, &all->items[k]);
        if (a->faults[k] == FAULT_NONE)
            continue;
        a->findings->suspect[a->faults[k]] = true;
        if (!audit_unverified(a, &all->items[k], "claims of a faulty release", err))
            return false;
    }
    return true;
}

static bool run_checks(audit *a, error *err)
{
    static bool (*const checks[])(audit * a, error * err) = {
        find_suspects,
        check_goals,
        check_penalties,
        check_open_work,
        check_fixings,
        check_certificates,
        check_proofs,
        check_exhaustive_searches,
        check_bounds_and_results,
        check_studies,
        check_goal_names,
        check_names,
    };
    if (!check_solutions(a, err) || !check_diversity(a, err))
        return false;
    find_best(a);
    for (size_t k = 0; k < COUNT_OF(checks); k++)
        if (!checks[k](a, err))
            return false;
    return true;
}

bool check_problem(const problem *p, const monitor *watch, check_findings *findings, error *err)
{
    audit a = {.problem = p, .watch = watch, .findings = findings, .best = NAN, .proven = NO_BOUND};
    const bool ok =
        encoding_read(p, &a.encoding, err) && solutions_read(p, SOLUTIONS_ALL, &a.solutions, err) &&
        problem_evaluate(p, &a.solutions.points, 1, &a.truth, err) && run_checks(&a, err);
    encoding_free(&a.encoding);
    free(a.faults);
    free(a.truth.values);
    solutions_free(&a.solutions);
    return ok;
}

bool check_record_findings(problem *p, const check_findings *findings, error *err)
{
    record_list added = {0};
    bool ok = true;
    for (size_t k = 0; ok && k < findings->count; k++) {
        const record *const claim = findings->unverified[k].record;
        record r = record_start("unverified");
        record_put_encoded(&r, span_of("kind"), record_kind(claim));
        if (record_find(claim, "by").text != NULL)
            record_put_encoded(&r, span_of("by"), record_find(claim, "by"));
        record_put_text(&r, "what", findings->unverified[k].what);
        ok = records_add(&added, r, err);
    }
    records_remove(&p->records, "unverified");
    for (size_t k = 0; ok && k < added.count; k++) {
        ok = records_add(&p->records, added.items[k], err);
        added.items[k] = (record){0};
    }
    records_free(&added);
    return ok;
}
