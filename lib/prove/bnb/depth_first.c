#include "prove/bnb/depth_first.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "prove/bnb/linearisation.h"
#include "prove/bnb/search_log.h"
#include "prove/spin/model.h"

#include <math.h>

enum {
    /* A dive may take so many steps for each variable, and so much work in all. */
    DIVE_STEPS = 2,
    DIVE_VARIABLES = 200, /* it searches among about so many */
    MOST_DIVE_WORK = 2000000,
    STEP_OVERHEAD = 30,
    /* The first multipliers are 0, and each round of pricing improves them. */
    FIRST_PRICINGS = 8,
    /* How much a variable's pull on rows that may still break counts in branching. */
    ROW_PULL = 4,
    NO_VARIABLE = -1,
};

/* A dive sets a variable to 1 first if it leans further than this. */
#define LEAST_LEANING 0.3
#define FULL_LEANING 0.01

typedef struct {
    int32_t depth, variable;
    bool on;
} choice;

typedef struct {
    visit *visit;
    const double *leanings; /* for a dive, and otherwise NULL */
    search_log *log;        /* NULL unless a proof is kept */
    partial point;
    pricing prices;
    lattice values;
    uint64_t *x;
    choice *untried;
    int32_t untried_count;
    int64_t dropped; /* the greatest bound of anything that was left out */
    int64_t bound;   /* of the present partial point */
    bool cancelled;  /* so that some points were left out unseen */
} depth_first_state;

static size_t step_work(const constrained_model *m)
{
    return STEP_OVERHEAD + (size_t)m->base.n + m->start[m->base.n];
}

static void note(const depth_first_state *d, search_event event)
{
    if (d->log != NULL)
        d->log->note(d->log, event, &d->point, &d->prices);
}

static int64_t bound_from(const depth_first_state *d, double rest, int64_t value)
{
    return lattice_floor(d->values, value + (int64_t)floor(fmin(fmax(rest, -0x1p61), 0x1p61)));
}

static bool try_dropping(depth_first_state *d, int64_t bound)
{
    if (bound > d->visit->incumbent + d->visit->allowance)
        return false;
    d->dropped = max64(d->dropped, bound);
    return true;
}

static void offer(depth_first_state *d)
{
    visit *const v = d->visit;
    const int32_t n = d->point.depth;
    if (d->point.value <= v->incumbent)
        return;
    for (int32_t i = 0; i < n; i++)
        bits_put(d->x, i, d->point.variables[i].state == 1);
    if (!constrained_confirms(d->point.model, d->x))
        return;
    spins_from_point(d->x, n, v->point);
    v->incumbent = d->point.value;
    v->improved = true;
}

/* Sets each variable whose other value the bound rules out. */
static void set_by_bound(depth_first_state *d, double rest)
{
    partial *const p = &d->point;
    const visit *const v = d->visit;
    const int64_t value = p->value;
    const double enough = rest - (double)(v->incumbent + v->allowance + d->values.step - value);
    for (int32_t i = 0; i < p->model->base.n; i++) {
        const double gain = d->prices.reduced[i];
        if (p->variables[i].state == UNSET && fabs(gain) > enough &&
            try_dropping(d, bound_from(d, rest - fabs(gain), value)))
            partial_set(p, i, gain > 0);
    }
}

/* Sets each variable that has a value which is never worse and can break no row. */
static void set_by_dominance(partial *p)
{
    for (int32_t i = 0; i < p->model->base.n; i++) {
        const partial_variable *const v = &p->variables[i];
        if (v->state == UNSET && !v->risky[0] && v->field + v->sums[1] <= 0)
            partial_set(p, i, false);
        else if (v->state == UNSET && !v->risky[1] && v->field + v->sums[0] >= 0)
            partial_set(p, i, true);
    }
}

/* The variable that settles most of the objective and of the rows. */
static int32_t choose_variable(const depth_first_state *d)
{
    const partial *const p = &d->point;
    int32_t chosen = NO_VARIABLE;
    double best = -1;
    for (int32_t i = 0; i < p->model->base.n; i++) {
        const partial_variable *const v = &p->variables[i];
        if (v->state != UNSET)
            continue;
        double pull = 0;
        EACH_ROW_OF (e, p->model, i) {
            const row_state *const now = &p->rows.states[e->index];
            const whole_row *const row = &p->model->rows.items[e->index];
            if (now->least < row->low || now->most > row->high)
                pull += (double)abs64(e->a) / (double)(now->most - now->least);
        }
        const double gain = d->prices.reduced[i] > 0 ? d->prices.reduced[i] : 0;
        const double merit =
            ((double)(v->sums[1] - v->sums[0] + d->values.step) + gain) * (1 + ROW_PULL * pull);
        chosen = merit > best ? i : chosen;
        best = merit > best ? merit : best;
    }
    return chosen;
}

static int32_t most_inclined(const depth_first_state *d)
{
    int32_t chosen = NO_VARIABLE;
    for (int32_t i = 0; i < d->point.model->base.n; i++)
        if (d->point.variables[i].state == UNSET &&
            (chosen == NO_VARIABLE || d->leanings[i] > d->leanings[chosen]))
            chosen = i;
    return chosen;
}

static bool prefers_on(const depth_first_state *d, int32_t i)
{
    return d->leanings != NULL ? d->leanings[i] > LEAST_LEANING : d->prices.reduced[i] >= 0;
}

/* Sets all that follows from the partial point. Returns the variable to branch on, if any is left.
 */
static int32_t settle(depth_first_state *d, int64_t *work)
{
    partial *const p = &d->point;
    const int32_t n = p->model->base.n;
    for (int32_t before = -1; before < p->depth;) {
        const size_t step = step_work(p->model);
        *work += (int64_t)step;
        const bool holds = partial_propagate(p);
        d->cancelled = d->cancelled || cancel_requested(step);
        if (d->cancelled || !holds)
            return NO_VARIABLE;
        if (p->depth == n) {
            offer(d);
            return NO_VARIABLE;
        }
        before = p->depth;
        note(d, SEARCH_FORCED);
        double rest = pricing_bound(&d->prices, p);
        note(d, SEARCH_PRICED);
        rest += d->log != NULL ? d->log->rounding : 0;
        d->bound = bound_from(d, rest, p->value);
        if (try_dropping(d, d->bound))
            return NO_VARIABLE;
        set_by_bound(d, rest);
        note(d, SEARCH_BOUNDED);
        set_by_dominance(p);
        note(d, SEARCH_DOMINATED);
    }
    return d->leanings != NULL ? most_inclined(d) : choose_variable(d);
}

/* False if the work runs out. There is then an untried choice. */
static bool exhaust(depth_first_state *d, int32_t i, int64_t most)
{
    partial *const p = &d->point;
    for (int64_t work = 0; i != NO_VARIABLE || d->untried_count > 0; i = settle(d, &work)) {
        if (i != NO_VARIABLE) {
            const bool on = prefers_on(d, i);
            d->untried[d->untried_count++] = (choice){p->depth, i, !on};
            if (work > most || d->cancelled)
                return false;
            partial_set(p, i, on);
            note(d, SEARCH_BRANCHED);
        } else {
            if (work > most || d->cancelled)
                return false;
            note(d, SEARCH_CLOSED);
            const choice next = d->untried[--d->untried_count];
            partial_undo(p, next.depth);
            partial_set(p, next.variable, next.on);
            note(d, SEARCH_TURNED);
        }
    }
    note(d, SEARCH_CLOSED);
    return true;
}

/* Sets the variables that lean all the way, unless the rows then fail. Those at 1 go first, and
 * those at 0 only if too many are left to search. */
static void follow_leanings(depth_first_state *d)
{
    partial *const p = &d->point;
    const int32_t n = p->model->base.n;
    for (int32_t on = 1; on >= 0; on--) {
        for (int32_t i = 0; i < n && (on || n - p->depth > DIVE_VARIABLES); i++) {
            const int32_t depth = p->depth;
            if (p->variables[i].state != UNSET || fabs(d->leanings[i] - on) > FULL_LEANING)
                continue;
            partial_set(p, i, on);
            if (!partial_propagate(p))
                partial_undo(p, depth);
        }
    }
}

/* Sets the subproblem's variables and all that follows. Sets `first` to the variable to branch on.
 */
static bool begin(depth_first_state *d, const subproblem *s, int32_t *first, error *err)
{
    const visit *const v = s->visit;
    const constrained_model *const m = v->rows;
    partial *const p = &d->point;
    if (!partial_init(p, v->whole, m, err) || !pricing_init(&d->prices, m, err) ||
        !NEW(d->x, bits_words(m->base.n), err) || !NEW(d->untried, m->base.n, err))
        return false;
    for (int32_t i = 1; i < v->whole->m; i++)
        if (literal_vertex(s->ties[i]) == 0)
            partial_set(p, i - 1, literal_sign(s->ties[i]) > 0);
    *first = NO_VARIABLE;
    if (!partial_propagate(p))
        return true;
    if (d->leanings != NULL)
        follow_leanings(d);
    if (!balance_linearisation(p, &d->prices, err))
        return false;
    for (int32_t k = 0; k < FIRST_PRICINGS; k++) {
        if (!cancel_point(m->start[m->base.n], err))
            return false;
        pricing_bound(&d->prices, p);
    }
    int64_t work = 0;
    *first = settle(d, &work);
    return true;
}

static depth_first_state state_for(visit *v)
{
    return (depth_first_state){.visit = v, .values = graph_lattice(v->whole), .dropped = INT64_MIN};
}

static void state_free(depth_first_state *d)
{
    free(d->untried);
    free(d->x);
    pricing_free(&d->prices);
    partial_free(&d->point);
}

/* All that is left to search lies below the first untried choice, so what was set before that holds
 * for the node. What only the allowance has dropped must stay in it, for a narrower gap. */
static int32_t keep_progress(const depth_first_state *d, subproblem *s, int32_t first)
{
    const partial *const p = &d->point;
    if (d->dropped > d->visit->incumbent)
        return first;
    for (int32_t k = 0; k < d->untried[0].depth; k++)
        s->ties[p->rows.trail[k] + 1] = literal_of(0, p->variables[p->rows.trail[k]].state == 0);
    return d->untried[0].variable;
}

bool depth_first_search(subproblem *s, int64_t work, int32_t *vertex, error *err)
{
    visit *const v = s->visit;
    depth_first_state d = state_for(v);
    int32_t first = NO_VARIABLE;
    d.log = s->witness != NULL ? s->witness->log : NULL;
    bool ok = begin(&d, s, &first, err);
    const int64_t at_first = d.bound;
    const bool exhausted = ok && exhaust(&d, first, work);
    ok = ok && (!d.cancelled || cancel_failure(err));
    if (ok) {
        v->bound = min64(v->bound,
                         max64(max64(exhausted ? INT64_MIN : at_first, d.dropped), v->incumbent));
        *vertex = exhausted ? 0 : keep_progress(&d, s, first) + 1;
    }
    state_free(&d);
    return ok;
}

bool depth_first_dive(subproblem *s, const double *leanings, error *err)
{
    const constrained_model *const m = s->visit->rows;
    depth_first_state d = state_for(s->visit);
    int32_t first = NO_VARIABLE;
    d.leanings = leanings;
    const bool ok = begin(&d, s, &first, err);
    if (ok)
        exhaust(
            &d, first,
            (int64_t)fmin(DIVE_STEPS * (double)s->graph.m * (double)step_work(m), MOST_DIVE_WORK));
    state_free(&d);
    return ok;
}
