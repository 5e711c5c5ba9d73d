/* What a run of qfix claims, verified by running its rules again from the model. */
#include "study/check/audit.h"

#include "core/base/number.h"
#include "core/model/claims.h"
#include "prove/presolve/fix.h"

#include <inttypes.h>
#include <math.h>

/* The records from one step of qfix to its result. */
typedef struct {
    fix_run run;
    bool open;
    int32_t fixings; /* its own, so far */
} fix_block;

/* Margins of real models are written to 15 digits. */
static bool same_margin(const fix_run *run, double stated, int64_t margin)
{
    const double truth = fix_run_margin(run, margin);
    return stated == truth || (!run->model.whole && fabs(stated - truth) <= 1e-14 * fabs(truth));
}

static bool check_fixing(const problem *p, const record *r, fix_block *block, error *err)
{
    const presolver *const ps = &block->run.presolver;
    const int32_t position = block->fixings++;
    int64_t index = 0;
    double margin = 0;
    record_int(r, "index", &index);
    if (!block->open || position >= ps->fixing_count || ps->fixings[position].vertex != index + 1 ||
        record_has(r, "value", "1") != (ps->state[index + 1] > 0))
        return FAIL_IN(p, r, err,
                       "the rules of qfix do not give this fixing of variable %" PRId64
                       " at this place",
                       index);
    const fixing *const f = &ps->fixings[position];
    int64_t round = f->round, row = f->row;
    record_int(r, "row", &row);
    if (row != f->row)
        return FAIL_IN(p, r, err, "the rules of qfix give this fixing for another reason");
    record_int(r, "round", &round);
    if (round != f->round)
        return FAIL_IN(p, r, err, "the rules of qfix give this fixing in round %d", f->round);
    if (record_has(r, "holds", "every") && !f->in_every_optimum)
        return FAIL_IN(p, r, err, "the fixing is known to hold in one optimum, not in every one");
    return !record_number(r, "margin", &margin) || same_margin(&block->run, margin, f->margin) ||
           FAIL_IN(p, r, err, "the fixing states the margin %s, but it is %s", SHOW(margin),
                   SHOW(fix_run_margin(&block->run, f->margin)));
}

static bool check_fix_bound(const problem *p, const record *r, const fix_block *block, error *err)
{
    if (!block->open)
        return FAIL_IN(p, r, err, "the bound has lost the step of qfix that proves it");
    const double proven = fix_run_bound(&block->run).value, stated = record_bound(r, "value").value;
    return !value_beats(p, proven, stated) ||
           FAIL_IN(p, r, err, "the rules of qfix prove the bound %s, not %s", SHOW(proven),
                   SHOW(stated));
}

static bool start_block(audit *a, size_t position, size_t fixings, fix_block *block, error *err)
{
    /* A signal must not end the rules early here, or true fixings would seem false. */
    static const monitor unhurried = {.deadline = INFINITY};
    const record *const step = &a->problem->records.items[position];
    fix_run_free(&block->run);
    *block = (fix_block){.open = true};
    if (!fix_run_open(a->problem, position, &unhurried, &block->run, err) ||
        !fix_run_apply(a->problem, rule_level_named(record_find(step, "rules")),
                       step_is_old(step) ? TIES_BROKEN : TIES_KEPT, &block->run, err))
        return false;
    audit_prove(a, fix_run_bound(&block->run), fixings);
    return true;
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

/* The presolver under all the fixings above a record, which a time limit may have left short of
 * those that the rules give. It is built again only when there are new ones. */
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
    fix_block block = {0};
    fixed_state state = {0};
    size_t fixings = 0;
    const bool solved = problem_claims(p, CLAIMS_ALL, a->best).bound.value == a->best;
    int32_t free_count = 0;
    /* This fails for a variable that is fixed at both values. */
    bool ok = problem_count_free(p, ALL_FIXINGS, &free_count, err);
    for (size_t k = 0; ok && k < p->records.count; k++) {
        const record *const r = &p->records.items[k];
        if (record_is(r, "step")) {
            block.open = false;
            ok = !record_has(r, "tool", "qfix") || start_block(a, k, fixings, &block, err);
        } else if (record_is(r, "fix")) {
            const bool ours = record_has(r, "by", "qfix");
            ok = ours ? check_fixing(p, r, &block, err) : check_foreign_fixing(a, r, solved, err);
            a->sound_fixings += ours && a->sound_fixings == fixings;
            fixings++;
            state.current = false;
        } else if (record_is(r, "near")) {
            ok = update_state(a, k, &state, err) && check_near_miss(p, r, &state.run, err);
        } else if (record_is(r, "bound") && record_has(r, "by", "qfix")) {
            ok = check_fix_bound(p, r, &block, err);
        } else if (block.open && record_is(r, "result") && record_has(r, "by", "qfix")) {
            block.open = false;
            ok = update_state(a, k, &state, err) && check_counts(p, r, &state.run, err);
        }
    }
    fix_run_free(&block.run);
    fix_run_free(&state.run);
    return ok;
}
