/* The `fix` and `near` records, and the bounds and counts of qfix. */
#include "study/check/audit.h"

#include "core/base/number.h"
#include "core/model/claims.h"
#include "prove/presolve/fix.h"
#include "study/check/qfix_steps.h"

#include <inttypes.h>
#include <math.h>

/* Margins of real models are written to 15 digits. */
static bool same_margin(const fix_run *run, double stated, int64_t margin)
{
    const double truth = fix_run_margin(run, margin);
    return stated == truth || (!run->model.whole && fabs(stated - truth) <= 1e-14 * fabs(truth));
}

/* `fixings` counts the fix records above it. */
static bool check_fix_bound(audit *a, const record *r, qfix_steps *steps, size_t fixings,
                            error *err)
{
    const problem *const p = a->problem;
    const double stated = record_bound(r, "value").value;
    objective_bound proven;
    if (steps->step == NULL)
        return FAIL_IN(p, r, err, "the bound has lost the step of qfix that proves it");
    if (!qfix_step_bound(steps, &proven, err))
        return false;
    audit_prove(a, proven, fixings);
    return !value_beats(p, proven.value, stated) ||
           FAIL_IN(p, r, err, "the rules of qfix prove the bound %s, not %s", SHOW(proven.value),
                   SHOW(stated));
}

static bool check_near_miss(const problem *p, const record *r, const fix_run *state, error *err)
{
    const presolver *const ps = &state->presolver;
    int64_t index = 0;
    double shortfall = 0;
    record_int(r, "index", &index);
    record_number(r, "shortfall", &shortfall);
    const int32_t vertex = (int32_t)index + 1;
    if (ps->state[vertex] != 0)
        return FAIL_IN(p, r, err, "variable %" PRId64 " is fixed, so it is no near miss", index);
    const int64_t lack = -presolver_margin(ps, vertex);
    return (same_margin(state, shortfall, lack) &&
            record_has(r, "value", "1") == (ps->field[vertex] > 0)) ||
           FAIL_IN(p, r, err, "the variable falls short of being fixed at %d by %s",
                   ps->field[vertex] > 0, SHOW(fix_run_margin(state, lack)));
}

static bool check_counts(const problem *p, const record *r, const fix_run *state, error *err)
{
    const int64_t free_count = state->presolver.free_count;
    int64_t stated_fixed = p->n - free_count, stated_free = free_count;
    record_int(r, "fixed", &stated_fixed);
    record_int(r, "free", &stated_free);
    return (stated_free == free_count && stated_fixed == p->n - free_count) ||
           FAIL_IN(p, r, err, "the fix records leave %" PRId64 " fixed and %" PRId64 " free",
                   p->n - free_count, free_count);
}

/* The presolver under all the fixings above a record. It is built again only when there are new
 * ones. */
typedef struct {
    fix_run run;
    bool current;
} fixed_state;

static bool update_state(const audit *a, size_t position, fixed_state *state, error *err)
{
    if (state->current)
        return true;
    state->current = true;
    fix_run_free(&state->run);
    return fix_run_open(a->problem, position, a->watch, &state->run, err);
}

/* An optimal solution of the stream must agree with a fixing that holds in every optimum. */
static bool check_foreign_fixing(audit *a, const record *r, bool solved, error *err)
{
    int64_t index = 0;
    record_int(r, "index", &index);
    for (size_t k = 0; solved && record_has(r, "holds", "every") && k < a->solutions.points.count;
         k++)
        if (a->solutions.items[k].feasible && objective_value_at(&a->truth, 0, k) == a->best &&
            bits_get(points_at(&a->solutions.points, k), (int32_t)index) !=
                record_has(r, "value", "1"))
            return FAIL_IN(
                a->problem, r, err,
                "the fixing is said to hold in every optimum, but an optimal solution breaks it");
    return audit_unverified(a, r, "fixings of other programs", err);
}

bool check_fixings(audit *a, error *err)
{
    const problem *const p = a->problem;
    qfix_steps steps = {.problem = p};
    fixed_state state = {0};
    size_t fixings = 0;
    const bool solved = problem_claims(p, CLAIMS_ALL, a->best).bound.value == a->best;
    int32_t free_count = 0;
    /* This fails for a variable that is fixed at both values. */
    bool ok = problem_count_free(p, ALL_FIXINGS, &free_count, err);
    for (size_t k = 0; ok && k < p->records.count; k++) {
        const record *const r = &p->records.items[k];
        if (record_is(r, "step")) {
            steps.step = NULL;
            ok = !record_has(r, "tool", "qfix") || qfix_step_start(&steps, r, err);
        } else if (record_is(r, "fix")) {
            const bool ours = record_has(r, "by", "qfix");
            ok = ours ? qfix_step_check(&steps, r, err) : check_foreign_fixing(a, r, solved, err);
            a->sound_fixings += ours && a->sound_fixings == fixings;
            fixings++;
            state.current = false;
        } else if (record_is(r, "near")) {
            ok = update_state(a, k, &state, err) && check_near_miss(p, r, &state.run, err);
        } else if (record_is(r, "bound") && record_has(r, "by", "qfix")) {
            ok = check_fix_bound(a, r, &steps, fixings, err);
        } else if (steps.step != NULL && record_is(r, "result") && record_has(r, "by", "qfix")) {
            steps.step = NULL;
            ok = update_state(a, k, &state, err) && check_counts(p, r, &state.run, err);
        }
    }
    qfix_steps_free(&steps);
    fix_run_free(&state.run);
    return ok;
}
