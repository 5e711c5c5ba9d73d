#include "study/design/scenario.h"

#include "core/base/memory.h"
#include "core/model/claims.h"
#include "core/model/evaluate.h"
#include "core/model/solution.h"
#include "study/design/decimal.h"
#include "study/design/difference.h"

#include <math.h>

const char *const design_names[] = {"orthogonal", "random", "worst"};

design_kind design_of(const record *r)
{
    return record_has(r, "design", "random")  ? DESIGN_RANDOM
           : record_has(r, "design", "worst") ? DESIGN_WORST
                                              : DESIGN_ORTHOGONAL;
}

size_t orthogonal_order(size_t factors)
{
    size_t order = 1;
    while (order < factors)
        order *= 2;
    return order;
}

size_t orthogonal_rows(size_t factors)
{
    return factors == 0 ? 1 : 2 * orthogonal_order(factors);
}

static bool says_infeasible(const record *r)
{
    return record_is(r, "result") && record_has(r, "status", "infeasible");
}

static bool rests_on_coefficients(const record *r)
{
    static const char *const kinds[] = {
        "solution", "bound",      "result",   "fix",    "near",       "certificate",  "shift",
        "factor",   "tree",       "node",     "share",  "goal",       "diversity",    "trace",
        "forest",   "checkpoint", "scenario", "box",    "study",      "robust",       "surface",
        "effect",   "frequency",  "outcome",  "regret", "prediction", "decomposition"};
    const span kind = record_kind(r);
    if (span_among(kind, "proof lemma progress pending"))
        return true;
    for (size_t k = 0; k < COUNT_OF(kinds); k++)
        if (span_is(kind, kinds[k]))
            return !says_infeasible(r);
    /* qcheck would build its model for it, in every scenario. */
    return span_is(kind, "step") && record_has(r, "tool", "qfix");
}

void scenario_forget(problem *p)
{
    for (size_t k = 0; k < p->records.count; k++) {
        record *const r = &p->records.items[k];
        if (record_is(r, "penalty"))
            record_remove(r, "enough");
        else if (rests_on_coefficients(r))
            record_free(r);
    }
    records_compact(&p->records);
}

static bool find_best(const problem *p, verdict *v, error *err)
{
    solution_list list;
    objective_values a = {0};
    bool ok = solutions_read(p, SOLUTIONS_FEASIBLE, &list, err) &&
              problem_evaluate(p, &list.points, 1, &a, err);
    const uint64_t *best = NULL;
    for (size_t k = 0; ok && k < list.points.count; k++) {
        const double value = objective_value_at(&a, 0, k);
        if ((best == NULL || problem_prefers(p, value, v->value)) &&
            problem_feasible(p, points_at(&list.points, k))) {
            best = points_at(&list.points, k);
            v->value = value;
        }
    }
    if (best != NULL) {
        ok = NEW(v->x, bits_words(p->n), err);
        if (ok)
            bits_copy(v->x, best, p->n);
    }
    free(a.values);
    solutions_free(&list);
    return ok;
}

bool scenario_verdict(const problem *p, verdict *v, error *err)
{
    *v = (verdict){.value = NAN, .bound = NAN};
    if (!find_best(p, v, err))
        return false;
    const optimum_claims claims = problem_claims(p, CLAIMS_ALL, v->value);
    v->bound = claims.bound.value;
    v->infeasible = claims.infeasible != NULL;
    v->proven = claims.optimal != NULL;
    return true;
}

uint64_t *scenario_point(const record *r, const char *key, int32_t n, error *err)
{
    const span bits = record_find(r, key);
    uint64_t *x = NULL;
    if (!NEW(x, bits_words(n), err))
        return NULL;
    for (int32_t i = 0; i < n && (size_t)i < bits.length; i++)
        bits_put(x, i, bits.text[i] == '1');
    return x;
}

double scenario_loss(const objective *o, const uint64_t *x, const uint64_t *alternative)
{
    const difference d = form_difference(&o->function, alternative, x);
    const double loss = (double)o->sense * difference_total(&d);
    if (loss <= 0)
        return 0;
    const double rounded = decimal_round(loss, d.inexact, RESULT_DIGITS);
    return rounded > 0 ? rounded : loss;
}

bool scenario_regret(const problem *p, const record *scenario, const verdict *v, regret *r,
                     error *err)
{
    if (record_find(scenario, "x").text == NULL)
        return FAIL_IN(p, scenario, err, "a worst-case scenario needs the field \"x\"");
    uint64_t *const x = scenario_point(scenario, "x", p->n, err);
    if (x == NULL)
        return false;
    const objective *const o = &p->objectives[0];
    const double sign = o->sense;
    *r = (regret){.own = form_value(&o->function, x)};
    r->least = v->x != NULL ? scenario_loss(o, x, v->x) : 0;
    free(x);
    /* The solution itself may disprove what is claimed of its scenario. */
    r->exact = v->proven && !value_beats(p, r->own, v->value);
    r->most = r->exact ? r->least : sign * (v->bound - r->own);
    r->most = r->most >= r->least ? r->most : NAN;
    return true;
}
