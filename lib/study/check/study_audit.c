#include "study/check/study_audit.h"

#include "core/base/number.h"
#include "core/model/evaluate.h"
#include "study/check/enumeration.h"
#include "study/check/neighbours.h"
#include "study/design/coefficients.h"
#include "verify/checker/verify.h"

#include <math.h>

/* For all scenarios of a study: the points to enumerate, and the terms to evaluate at the stream's
 * solutions. Each takes a fraction of a second. */
#define MOST_POINTS 0x1p25
#define MOST_TERMS 0x1p27

/* A figure is written with 14 digits. */
#define WRITTEN 1e-13

double study_rounding(const study_audit *c)
{
    form *const f = &c->scenario.objectives[0].function;
    design_set_largest(&c->study.box, f);
    return WRITTEN * box_magnitude(&c->study.box, box_form(&c->study.box, f));
}

bool study_compare(const study_audit *c, const record *r, const char *key, double fact,
                   double tolerance, error *err)
{
    double stated = fact;
    record_number(r, key, &stated);
    const double written = is_whole(fact) && is_whole(stated) ? 0 : WRITTEN * fabs(fact);
    return fabs(stated - fact) <= tolerance + written ||
           FAIL_IN(c->audit->problem, r, err,
                   "the %.*s record states %s=%s, but the study gives %.14g",
                   SPAN_SHOWN(record_kind(r)), key, SHOW(stated), fact);
}

bool study_feasible_point(const study_audit *c, const record *r, const char *key, uint64_t **x,
                          error *err)
{
    const problem *const p = c->audit->problem;
    *x = scenario_point(r, key, p->n, err);
    return *x != NULL && (problem_feasible(p, *x) ||
                          FAIL_IN(p, r, err, "the point \"%s\" breaks a constraint", key));
}

/* By more than a value that is called optimal may miss the optimum. */
static bool clearly_beats(const study_audit *c, double value, double limit)
{
    const problem *const p = &c->scenario;
    return problem_prefers(p, value, limit) &&
           fabs(value - limit) > c->noise + form_resolution(&p->objectives[0].function, limit) &&
           !bound_within_rounding(p, bound_at(limit), value);
}

static bool best_at_hand(const study_audit *c, const uint64_t *x, double *best, error *err)
{
    const problem *const p = &c->scenario;
    const form *const f = &p->objectives[0].function;
    const solution_list *const given = &c->audit->solutions;
    const double affordable = MOST_TERMS / ((double)c->solved * (double)f->count + 1);
    if (!best_value_nearby(p, x, best, err))
        return false;
    for (size_t k = 0; k < given->points.count && (double)k < affordable; k++) {
        const double value = form_value(f, points_at(&given->points, k));
        if (given->items[k].feasible && problem_prefers(p, value, *best))
            *best = value;
    }
    return true;
}

/* Sets `proven` if the record is a regret, and a proof for its row shows that nothing beats the
 * limit.
 */
static bool check_row_proofs(const study_audit *c, const record *r, double limit, bool *proven,
                             error *err)
{
    const record_list *const all = &c->scenario.records;
    const span row = record_find(r, "row");
    if (!record_is(r, "regret") || row.text == NULL)
        return true;
    for (const record *head = all->items; head < all->items + all->count; head++) {
        proof_verdict v;
        if (!record_is(head, "proof") || !span_equal(record_find(head, "row"), row))
            continue;
        if (!proof_verify(&c->scenario, head, &v, err))
            return false;
        *proven |= !v.infeasible && !clearly_beats(c, v.bound.value, limit);
    }
    return true;
}

bool check_scenario_limit(const study_audit *c, const record *r, double limit, const uint64_t *x,
                          error *err)
{
    const problem *const p = &c->scenario;
    enumerated_best best = {0};
    /* The fault has its own warning. */
    if (audit_is_suspect(c->audit, c->head))
        return true;
    bool proven = false;
    if (!check_row_proofs(c, r, limit, &proven, err))
        return false;
    if (proven)
        return true;
    if (p->n <= MOST_ENUMERATED && ldexp((double)c->solved, p->n) <= MOST_POINTS &&
        !enumerate_best(p, NO_FIXINGS, &best, err))
        return false;
    if (!best.done && !best_at_hand(c, x, &best.value, err))
        return false;
    if (clearly_beats(c, best.value, limit))
        return FAIL_IN(p, r, err,
                       "the record claims that nothing beats %.14g in its scenario, but a feasible "
                       "point has the value %.14g there",
                       limit, best.value);
    const double bound = best.value + (double)p->objectives[0].sense * best.loss;
    return (best.done && !clearly_beats(c, bound, limit)) ||
           audit_unverified(c->audit, c->head, UNVERIFIED_OPTIMA, err);
}
