#include "prove/bnb/depth_first.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "prove/bnb/linearisation.h"
#include "prove/spin/model.h"

#include <math.h>

enum {
    /* The variables and row entries that a depth-first search may look at, for each point of a
     * leaf. By default that is some milliseconds. A depth-first search that runs out has worked in
     * vain, and a short one leaves many open nodes. */
    WORK_PER_POINT = 32,
    /* It gets this much less while the semidefinite bound is the better one. */
    RELAXED_SAVING = 16,
    STEP_OVERHEAD = 30,
    /* The first multipliers are 0, and each round of pricing improves them. */
    FIRST_PRICINGS = 8,
    /* How much a variable's pull on rows that may still break counts in branching. */
    ROW_PULL = 4,
    NO_VARIABLE = -1,
};

typedef struct {
    int32_t depth, variable;
    bool on;
} choice;

typedef struct {
    visit *visit;
    partial point;
    pricing prices;
    lattice values;
    uint64_t *x;
    choice *untried;
    int64_t dropped; /* the greatest bound of anything that was left out */
    int64_t bound;   /* of the present partial point */
    bool cancelled;  /* so that some points were left out unseen */
} depth_first_state;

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
            const partial_row *const now = &p->rows[e->index];
            const whole_row *const row = &p->model->rows.items[e->index];
            if (now->fixed + now->least < row->low || now->fixed + now->most > row->high)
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

/* Sets all that follows from the partial point. Returns the variable to branch on, if any is left.
 */
static int32_t settle(depth_first_state *d, int64_t *work)
{
    partial *const p = &d->point;
    const int32_t n = p->model->base.n;
    for (int32_t before = -1; before < p->depth;) {
        const size_t step = STEP_OVERHEAD + (size_t)n + p->model->start[n];
        *work += (int64_t)step;
        d->cancelled = d->cancelled || cancel_requested(step);
        if (d->cancelled || !partial_propagate(p))
            return NO_VARIABLE;
        if (p->depth == n) {
            offer(d);
            return NO_VARIABLE;
        }
        before = p->depth;
        const double rest = pricing_bound(&d->prices, p);
        d->bound = bound_from(d, rest, p->value);
        if (try_dropping(d, d->bound))
            return NO_VARIABLE;
        set_by_bound(d, rest);
        set_by_dominance(p);
    }
    return choose_variable(d);
}

/* False if the work runs out. */
static bool exhaust(depth_first_state *d, int32_t i, int64_t work)
{
    partial *const p = &d->point;
    const int64_t most = ((int64_t)WORK_PER_POINT << d->visit->rules->leaf_size) /
                         (d->visit->node->warm_start != NULL ? RELAXED_SAVING : 1);
    for (int32_t count = 0; i != NO_VARIABLE || count > 0; i = settle(d, &work)) {
        if (work > most || d->cancelled)
            return false;
        if (i != NO_VARIABLE) {
            const bool on = d->prices.reduced[i] >= 0;
            d->untried[count++] = (choice){p->depth, i, !on};
            partial_set(p, i, on);
        } else {
            const choice next = d->untried[--count];
            partial_undo(p, next.depth);
            partial_set(p, next.variable, next.on);
        }
    }
    return true;
}

static bool search(depth_first_state *d, int32_t *vertex, error *err)
{
    visit *const v = d->visit;
    partial *const p = &d->point;
    for (int32_t i = 1; i < v->whole->m; i++)
        if (literal_vertex(v->node->ties[i]) == 0)
            partial_set(p, i - 1, literal_sign(v->node->ties[i]) > 0);
    const bool possible = partial_propagate_all(p);
    if (possible && !balance_linearisation(p, &d->prices, err))
        return false;
    for (int32_t k = 0; possible && k < FIRST_PRICINGS; k++) {
        if (!cancel_point(p->model->start[p->model->base.n], err))
            return false;
        pricing_bound(&d->prices, p);
    }
    int64_t work = 0;
    const int32_t first = possible ? settle(d, &work) : NO_VARIABLE;
    const int64_t at_first = d->bound;
    const int64_t open = exhaust(d, first, work) ? v->incumbent : at_first;
    if (d->cancelled)
        return cancel_failure(err);
    v->bound = min64(v->bound, max64(max64(open, d->dropped), v->incumbent));
    *vertex = first + 1;
    return true;
}

bool depth_first_search(visit *v, int32_t *vertex, error *err)
{
    const constrained_model *const m = v->rows;
    depth_first_state d = {.visit = v, .values = graph_lattice(v->whole), .dropped = INT64_MIN};
    const bool ok = partial_init(&d.point, v->whole, m, err) && pricing_init(&d.prices, m, err) &&
                    NEW(d.x, bits_words(m->base.n), err) && NEW(d.untried, m->base.n, err) &&
                    search(&d, vertex, err);
    free(d.untried);
    free(d.x);
    pricing_free(&d.prices);
    partial_free(&d.point);
    return ok;
}
