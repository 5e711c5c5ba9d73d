#include "prove/presolve/row_rules.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "prove/presolve/propagation.h"

/* Entries that probing and repeated passes may visit: some tenths of a second. */
enum { ROW_WORK = 40000000 };

typedef struct {
    presolver *ps;
    int32_t n;
    row_list rows;
    implications propagator; /* between probes, it has the presolver's fixings */
    bool *is_rounded;        /* in a row that allows more than its constraint, and so hides locks */
    int32_t *votes;      /* the sum of the values that the probes of a group give each variable */
    int32_t *candidates; /* what the first of them implies */
    bool infeasible;
} row_presolver;

static bool may_go_on(const row_presolver *r)
{
    return !r->infeasible && r->propagator.work < ROW_WORK;
}

/* Propagates, and fixes what follows. */
static bool settle(row_presolver *r, error *err)
{
    implications *const p = &r->propagator;
    const int32_t first = p->trail_length;
    r->infeasible |= !implications_propagate(p);
    if (!cancel_point(0, err))
        return false;
    for (int32_t k = first; k < p->trail_length; k++) {
        const int32_t i = p->trail[k];
        const fixing f = {i + 1, RULE_PROPAGATION, r->ps->round + 1, r->ps->all_optima_remain,
                          0,     p->reasons[i]};
        if (!presolver_add_fixing(r->ps, f, p->values[i], err))
            return false;
    }
    r->ps->round += first < p->trail_length;
    return true;
}

static bool fix(row_presolver *r, int32_t i, spin value, fixing_rule rule, int32_t row, error *err)
{
    presolver *const ps = r->ps;
    const int64_t margin = rule == RULE_DOMINANCE ? presolver_margin(ps, i + 1) : 0;
    const fixing f = {i + 1, rule, ++ps->round, ps->all_optima_remain, margin, row};
    if (!presolver_add_fixing(ps, f, value, err))
        return false;
    implications_assign(&r->propagator, i, value, NOT_BY_ROW);
    return settle(r, err);
}

/* A feasible point stays feasible when a variable moves in a direction that has no lock. */
static bool apply_unlocked_dominance(row_presolver *r, error *err)
{
    const presolver *const ps = r->ps;
    for (int32_t i = 0; i < r->n && !r->infeasible; i++) {
        const spin better = ps->field[i + 1] > 0 ? 1 : -1;
        const size_t work = 1 + r->propagator.start[i + 1] - r->propagator.start[i];
        r->propagator.work += (int64_t)work;
        if (!cancel_point(work, err))
            return false;
        const bool dominated = ps->state[i + 1] == 0 && !r->is_rounded[i] &&
                               presolver_margin(ps, i + 1) > ps->least_margin;
        if (dominated && !implications_is_locked(&r->propagator, i, better) &&
            !fix(r, i, better, RULE_DOMINANCE, NOT_BY_ROW, err))
            return false;
    }
    return true;
}

/* What a group's probes have found so far. */
typedef struct {
    int32_t survivors, candidate_count;
} poll;

/* Counts a vote for all that the value implies, unless it is refuted. */
static bool probe(row_presolver *r, int32_t i, spin value, poll *count)
{
    implications *const p = &r->propagator;
    const int32_t mark = p->trail_length;
    implications_assign(p, i, value, NOT_BY_ROW);
    const bool survives = implications_propagate(p);
    for (int32_t k = mark; survives && k < p->trail_length; k++) {
        const int32_t j = p->trail[k];
        if (count->survivors == 0) {
            r->candidates[count->candidate_count++] = j;
            r->votes[j] = 0;
        }
        r->votes[j] += r->votes[j] != 0 || count->survivors == 0 ? p->values[j] : 0;
    }
    count->survivors += survives;
    implications_undo(p, mark);
    return survives;
}

/* One of the probes' values holds at each feasible point, and so does what they all imply. */
static bool fix_unanimous(row_presolver *r, poll count, fixing_rule rule, int32_t row, error *err)
{
    bool ok = cancel_point(0, err);
    for (int32_t k = 0; k < count.candidate_count; k++) {
        const int32_t j = r->candidates[k], votes = r->votes[j];
        r->votes[j] = 0;
        if (ok && !r->infeasible && abs(votes) == count.survivors && r->propagator.values[j] == 0)
            ok = fix(r, j, votes > 0 ? 1 : -1, rule, row, err);
    }
    return ok;
}

static bool probe_variable(row_presolver *r, int32_t i, error *err)
{
    poll count = {0};
    r->ps->evidence.probe = i + 1;
    const bool may_be_on = probe(r, i, 1, &count), may_be_off = probe(r, i, -1, &count);
    /* The fixing leads to a broken row, which tells the next tool that no point is feasible. */
    if (!may_be_on && !may_be_off)
        return cancel_point(0, err) && fix(r, i, -1, RULE_ROW_PROBING, NOT_BY_ROW, err);
    return fix_unanimous(r, count, RULE_ROW_PROBING, NOT_BY_ROW, err);
}

/* A group is a row that cannot hold unless one of its free variables raises its sum, or unless one
 * lowers it. One-hot rows and covers are such. */
static bool probe_group(row_presolver *r, int32_t index, error *err)
{
    const whole_row *const row = &r->rows.items[index];
    const row_state *const state = &r->propagator.states[index];
    const bool must_rise = state->least < row->low;
    if (!must_rise && state->most <= row->high)
        return true;
    poll count = {0};
    bool complete = true;
    for (const row_entry *e = row->entries; complete && e < row->entries + row->count; e++) {
        if (r->propagator.values[e->index] == 0)
            probe(r, e->index, (e->a > 0) == must_rise ? 1 : -1, &count);
        complete = may_go_on(r) && !cancel_requested(1);
    }
    /* No vote can be unanimous among those that were not asked. */
    count.survivors += !complete;
    return fix_unanimous(r, count, RULE_GROUP, index, err);
}

static bool make_pass(row_presolver *r, error *err)
{
    const implications *const p = &r->propagator;
    const int32_t before = r->ps->fixing_count;
    if (!apply_unlocked_dominance(r, err))
        return false;
    if (r->ps->fixing_count > before)
        return true;
    for (size_t k = 0; k < r->rows.count && may_go_on(r); k++)
        if (!probe_group(r, (int32_t)k, err))
            return false;
    for (int32_t i = 0; i < r->n && may_go_on(r); i++)
        if (p->values[i] == 0 && p->start[i + 1] > p->start[i] && !probe_variable(r, i, err))
            return false;
    return true;
}

static bool run(row_presolver *r, const problem *p, error *err)
{
    if (!rows_build(p->constraints, p->constraint_count, &r->rows, err) ||
        !implications_init(&r->propagator, &r->rows, r->n, err))
        return false;
    if (!NEW(r->is_rounded, r->n, err) || !NEW(r->votes, r->n, err) ||
        !NEW(r->candidates, r->n, err))
        return false;
    if (rows_first_impossible(&r->rows) < r->rows.count)
        return true;
    for (size_t c = 0; c < p->constraint_count; c++)
        for (size_t k = 0; !r->rows.items[c].exact && k < p->constraints[c].row.count; k++)
            r->is_rounded[p->constraints[c].row.terms[k].i] = true;
    for (int32_t i = 0; i < r->n; i++)
        if (r->ps->state[i + 1] != 0)
            implications_assign(&r->propagator, i, r->ps->state[i + 1], NOT_BY_ROW);
    bool ok = settle(r, err);
    for (int32_t before = -1; ok && may_go_on(r) && before < r->ps->fixing_count;) {
        before = r->ps->fixing_count;
        ok = make_pass(r, err);
    }
    return ok;
}

bool apply_row_rules(presolver *ps, const problem *p, error *err)
{
    row_presolver r = {.ps = ps, .n = p->n};
    const bool ok = run(&r, p, err);
    implications_free(&r.propagator);
    rows_free(&r.rows);
    free(r.is_rounded);
    free(r.votes);
    free(r.candidates);
    return ok;
}
