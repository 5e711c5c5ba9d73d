/* Wedelin's heuristic, for rows whose coefficients are all 1 or -1, as in set partitioning. It is a
 * coordinate ascent on the rows' Lagrange multipliers. Each row also pushes the reduced costs of
 * its variables away from 0, harder and harder, until their signs make a feasible point. It finds
 * such points where local moves do not, since it sees the costs of a linear program. */
#include "search/constrained/method.h"

#include "core/base/memory.h"

#include <float.h>
#include <math.h>

/* The push, as a part of the gap between the last chosen and the first refused variable, rises to
 * this. */
#define GREATEST_PUSH 0.2F

/* No reduced cost of a run that converges comes near this. */
#define DIVERGED 1e25F

typedef struct __attribute__((aligned(64))) {
    float *cost;       /* of each variable: reduced, with the pushes */
    float *push;       /* for each entry of each row */
    float *multiplier; /* of each row */
    float *values;     /* room for one row, twice */
    int32_t *order;    /* of the rows */
} wedelin_state;

typedef struct {
    const constrained_model *model;
    size_t *first; /* of each row's pushes */
    wedelin_state *states;
    int32_t count;
} wedelin_data;

typedef struct {
    float memory;     /* what is left of a row's pushes when it is visited again */
    float strength;   /* of a push, in gaps */
    float least_push; /* in the unit of the costs */
} push_rule;

/* Reorders the values so that values[k] is the one of that rank, with no greater one before it. */
static void select_rank(float *values, int32_t count, int32_t k)
{
    for (int32_t low = 0, high = count - 1; low < high;) {
        const float pivot = values[k];
        int32_t i = low, j = high;
        while (i <= j) {
            while (values[i] < pivot)
                i++;
            while (values[j] > pivot)
                j--;
            if (i > j)
                break;
            const float kept = values[i];
            values[i++] = values[j];
            values[j--] = kept;
        }
        low = j < k ? i : low;
        high = k < i ? j : high;
    }
}

/* Makes the row hold: its cheapest literals become true, and its multiplier goes between the last
 * of those and the first of the others. False if the costs have diverged. */
static bool visit_row(const wedelin_data *d, const wedelin_state *s, int32_t r, push_rule rule,
                      row_walker *w)
{
    const whole_row *const row = &d->model->rows.items[r];
    const int32_t count = row->count;
    float *const push = s->push + d->first[r], *const values = s->values,
                 *const sorted = values + count;
    int32_t negative = 0;
    for (int32_t k = 0; k < count; k++) {
        const float cost = s->cost[row->entries[k].index];
        values[k] =
            (row->entries[k].a > 0 ? cost : -cost) + s->multiplier[r] + (1 - rule.memory) * push[k];
        sorted[k] = values[k];
        negative += values[k] < 0;
    }
    const int32_t chosen = (int32_t)clamp64(negative, (row->low - row->least) / row->divisor,
                                            (row->high - row->least) / row->divisor);
    select_rank(sorted, count, (int32_t)min64(chosen, count - 1));
    float last = chosen == count ? sorted[count - 1] : -FLT_MAX;
    for (int32_t k = 0; k < chosen; k++)
        last = fmaxf(last, sorted[k]);
    const float next = chosen < count ? sorted[chosen] : fmaxf(last, 0);
    last = chosen > 0 ? last : fminf(next, 0);
    const bool is_loose = chosen == negative && row->low < row->high;
    s->multiplier[r] = is_loose ? 0 : (last + next) / 2;
    const float amount = rule.strength * (is_loose ? 0 : next - last) + rule.least_push;
    if (!(fabsf(last) + fabsf(next) < DIVERGED))
        return false;
    int32_t ties = chosen;
    for (int32_t k = 0; k < count; k++)
        ties -= values[k] < last;
    for (int32_t k = 0; k < count; k++) {
        const row_entry e = row->entries[k];
        const bool is_true = values[k] < last || (values[k] == last && ties-- > 0);
        const float added = is_true ? amount : -amount;
        const float value = values[k] - s->multiplier[r] - added;
        push[k] = rule.memory * push[k] + added;
        s->cost[e.index] = e.a > 0 ? value : -value;
        if (bits_get(w->walkers->x, e.index) != (is_true == (e.a > 0)))
            row_walker_count_flip(w, e.index);
    }
    return true;
}

/* The costs are the objective's slopes at the start, with noise to break ties. Returns their
 * typical size. */
static float begin(const wedelin_data *d, const wedelin_state *s, row_walker *w, rng *r)
{
    const constrained_model *const m = d->model;
    const walker *const at = w->walkers;
    double size = 0;
    for (int32_t i = 0; i < m->base.n; i++) {
        s->cost[i] = -(float)lane_get(at->arrays.field, at->type, (size_t)i);
        size += fabsf(s->cost[i]);
    }
    const double noise = size > 0 ? size / m->base.n / (8 << rng_below(r, 6)) : 1;
    for (int32_t i = 0; i < m->base.n; i++) {
        s->cost[i] += (float)(noise * (rng_unit(r) - 0.5));
        if (bits_get(at->x, i) != (s->cost[i] < 0))
            row_walker_count_flip(w, i);
    }
    memset(s->push, 0, m->start[m->base.n] * sizeof *s->push);
    memset(s->multiplier, 0, m->rows.count * sizeof *s->multiplier);
    return (float)(size / m->base.n + noise);
}

static void walk_by_wedelin(void *data, const walk_job *walk)
{
    const wedelin_data *const d = data;
    const wedelin_state *const s = &d->states[walk->worker];
    row_walker *const w = walk->walker;
    job_budget *const job = walk->job;
    const float size = begin(d, s, w, &job->random);
    push_rule rule = {.memory = 0.1F + 0.2F * (float)rng_below(&job->random, 3),
                      .least_push = size * 2e-3F * (float)(1 << rng_below(&job->random, 5))};
    const int64_t first = job->used;
    int64_t work = 0;
    job_pace(job, 8.0 * (double)walk->move_work);
    while (w->rows.broken_count > 0) {
        const int32_t count = w->rows.broken_count;
        const float push =
            GREATEST_PUSH * (float)(job->used - first) / (float)(job->allowed - first + 1);
        rule.strength = push / (1 - push);
        for (int32_t k = 0; k < count; k++) {
            const int32_t other = rng_below(&job->random, k + 1);
            s->order[k] = s->order[other];
            s->order[other] = w->rows.broken[k];
        }
        for (int32_t k = 0; k < count; k++) {
            work += 16 + 2 * d->model->rows.items[s->order[k]].count;
            if (!visit_row(d, s, s->order[k], rule, w) ||
                !job_spend_work(job, &work, walk->move_work))
                return;
        }
        walk_note_point(walk->state, w);
    }
    walk_note_point(walk->state, w);
}

static bool prepare(const row_workers *w, void **data, method_fit *fit, error *err)
{
    const constrained_model *const m = w->task->model;
    if (w->task->score_goal != NULL || w->shape.kept_count == m->rows.count ||
        w->shape.counts[ROW_ONE_HOT] == 0)
        return true;
    for (size_t r = 0; r < m->rows.count; r++) {
        const whole_row *const row = &m->rows.items[r];
        if (row->count == 0 || row->most - row->least != row->count * row->divisor || !row->exact)
            return true;
    }
    wedelin_data *d = NULL;
    if (!NEW(d, 1, err))
        return false;
    *data = d;
    d->model = m;
    if (!NEW(d->first, m->rows.count + 1, err) || !NEW(d->states, w->size, err))
        return false;
    for (size_t r = 0; r < m->rows.count; r++)
        d->first[r + 1] = d->first[r] + (size_t)m->rows.items[r].count;
    while (d->count < w->size) {
        wedelin_state *const s = &d->states[d->count++];
        if (!NEW(s->cost, m->base.n, err) || !NEW(s->push, m->start[m->base.n], err) ||
            !NEW(s->multiplier, m->rows.count, err) || !NEW(s->values, 2 * m->base.n, err) ||
            !NEW(s->order, m->rows.count, err))
            return false;
    }
    *fit = FIT_SOME;
    return true;
}

static void release(void *data)
{
    wedelin_data *const d = data;
    for (int32_t k = 0; k < d->count; k++) {
        free(d->states[k].cost);
        free(d->states[k].push);
        free(d->states[k].multiplier);
        free(d->states[k].values);
        free(d->states[k].order);
    }
    free(d->states);
    free(d->first);
    free(d);
}

const walk_method wedelin_method = {
    .prepare = prepare, .walk = walk_by_wedelin, .release = release, .pace = PACE_BUDGET};
