#include "core/model/claims.h"

#include "core/model/suspect.h"

#include <math.h>

static bool is_by_prover(const record *r)
{
    return record_has(r, "by", "qbnb") || record_has(r, "by", "qfix") ||
           record_has(r, "by", "qsdp-bound");
}

static bool limits_optimum(const record *r)
{
    return record_is(r, "bound") ||
           (record_is(r, "result") &&
            (record_has(r, "status", "optimal") || record_has(r, "status", "infeasible")));
}

/* qmerge restates the best claim of its copies, whoever made it. */
static bool has_foreign_claim(const problem *p)
{
    for (size_t k = 0; k < p->records.count; k++) {
        const record *const r = &p->records.items[k];
        if (limits_optimum(r) && !is_by_prover(r) && !record_has(r, "by", "qmerge"))
            return true;
    }
    return false;
}

static void note_result(const problem *p, const record *r, double value, optimum_claims *s)
{
    if (record_has(r, "status", "infeasible")) {
        s->infeasible = s->infeasible == NULL && isnan(value) ? r : s->infeasible;
        return;
    }
    const objective_bound bound = record_bound(r, "bound");
    double optimum = NAN;
    record_number(r, "value", &optimum);
    if (s->optimal == NULL &&
        bound_meets_value(p, isnan(bound.value) ? bound_at(optimum) : bound, value))
        s->optimal = r;
}

optimum_claims problem_claims(const problem *p, claim_source source, double value)
{
    optimum_claims s = {.bound = NO_BOUND};
    suspect_scan scan = {.problem = p};
    const bool all = source == CLAIMS_ALL || !has_foreign_claim(p);
    for (size_t k = 0; k < p->records.count; k++) {
        const record *const r = &p->records.items[k];
        if (suspect_next(&scan, r) != FAULT_NONE || !limits_optimum(r) || !(all || is_by_prover(r)))
            continue;
        const objective_bound bound = record_bound(r, "value");
        if (record_is(r, "result")) {
            note_result(p, r, value, &s);
        } else if (s.tightest == NULL || problem_prefers(p, s.bound.value, bound.value)) {
            s.tightest = r;
            s.bound = bound;
        }
    }
    if (s.tightest != NULL && bound_meets_value(p, s.bound, value))
        s.optimal = s.tightest;
    return s;
}
