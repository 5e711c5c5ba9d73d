#include "search/constrained/activities.h"

#include "core/base/memory.h"
#include "core/base/threshold.h"

#include <float.h>
#include <math.h>

enum {
    /* A vector pass over all variables is as quick as a scalar one over one in so many. */
    LONG_ONE_IN = 12,
};

/* Rows that pull against each other need weights far apart, and floats have only 24 bits. */
#define HEAVIEST_GAINS 64.0
#define LIGHTEST_FRACTION 1e-3F
#define PENALTY_DELTA_ACCURACY 1e-4F

static row_profile profile_of(const whole_row *row, double typical)
{
    row_profile profile = {.slot = -1};
    for (int32_t k = 0; k < row->count; k++)
        profile.longest = max64(profile.longest, abs64(row->entries[k].a));
    const double mean = fmax((double)(row->most - row->least) / fmax(row->count, 1), 1);
    profile.unit = (float)(1 / mean);
    profile.first_weight = (float)(typical / mean);
    return profile;
}

static bool is_long(const whole_row *row, int32_t padded)
{
    return row->count >= max64(threshold(LONG_ROW), padded / LONG_ONE_IN);
}

int64_t work_of_flip(const constrained_model *m)
{
    enum { OVERHEAD = 100, LANES_PER_ACCESS = 16, WIDEST_PICK = 4096 };
    const int32_t padded = (m->base.n + BLOCK - 1) / BLOCK * BLOCK;
    double updates = 0, passes = 1;
    for (size_t r = 0; r < m->rows.count; r++) {
        const whole_row *const row = &m->rows.items[r];
        const double count = row->count;
        updates += is_long(row, padded) ? count : count * count / 2;
        passes += is_long(row, padded);
    }
    const double lanes = passes * fmin(padded, WIDEST_PICK);
    return OVERHEAD + (int64_t)(lanes / LANES_PER_ACCESS + updates / fmax(m->base.n, 1));
}

bool row_layout_build(const constrained_model *m, int32_t padded, double typical, double greatest,
                      row_layout *layout, error *err)
{
    const row_list *const rows = &m->rows;
    *layout =
        (row_layout){.model = m, .padded = padded, .heaviest = (float)(HEAVIEST_GAINS * greatest)};
    if (!NEW(layout->profiles, rows->count, err) || !NEW(layout->long_index, rows->count, err))
        return false;
    for (size_t r = 0; r < rows->count; r++) {
        layout->profiles[r] = profile_of(&rows->items[r], typical);
        if (is_long(&rows->items[r], padded)) {
            layout->profiles[r].slot = layout->long_count;
            layout->long_index[layout->long_count++] = (int32_t)r;
        }
    }
    if (!NEW(layout->long_entries, (size_t)layout->long_count * (size_t)padded, err))
        return false;
    for (int32_t slot = 0; slot < layout->long_count; slot++) {
        const whole_row *const row = &rows->items[layout->long_index[slot]];
        float *const a = layout->long_entries + (size_t)slot * (size_t)padded;
        for (int32_t k = 0; k < row->count; k++)
            a[row->entries[k].index] = (float)row->entries[k].a;
    }
    return true;
}

void row_layout_free(row_layout *layout)
{
    free(layout->profiles);
    free(layout->long_index);
    free(layout->long_entries);
}

bool activities_init(row_activities *l, const row_layout *layout, error *err)
{
    const size_t count = layout->model->rows.count;
    *l = (row_activities){.layout = layout};
    return NEW(l->activity, count, err) && NEW(l->broken, count, err) &&
           NEW(l->place, count, err) && NEW(l->weights, count, err) &&
           NEW(l->penalty_deltas, layout->padded, err) &&
           NEW(l->long_rows, layout->long_count, err);
}

void activities_free(row_activities *l)
{
    free(l->activity);
    free(l->broken);
    free(l->place);
    free(l->weights);
    free(l->penalty_deltas);
    free(l->long_rows);
}

/* A short row at one activity, in the form that a long one has. */
static long_row long_row_at(const whole_row *row, int64_t activity, row_weights w)
{
    return (long_row){NULL, (float)(activity - row->high), (float)(row->low - activity),
                      w.of[LIMIT_UPPER], w.of[LIMIT_LOWER]};
}

static inline float hinge(float value)
{
    return 0.5F * (value + fabsf(value));
}

static inline float penalty_delta_at(const long_row *s, float step)
{
    return s->over_weight * (hinge(s->over + step) - hinge(s->over)) +
           s->under_weight * (hinge(s->under - step) - hinge(s->under));
}

static inline float step_of(row_entry e, const uint64_t *x)
{
    return (float)(e.a * (1 - 2 * (int64_t)bits_get(x, e.index)));
}

static void add_penalty_deltas(row_activities *l, const uint64_t *x, size_t r, row_weights w)
{
    const whole_row *const row = &l->layout->model->rows.items[r];
    const long_row s = long_row_at(row, l->activity[r], w);
    for (int32_t k = 0; l->layout->profiles[r].slot < 0 && k < row->count; k++)
        l->penalty_deltas[row->entries[k].index] +=
            penalty_delta_at(&s, step_of(row->entries[k], x));
}

void activities_refresh(row_activities *l, const uint64_t *x)
{
    const row_layout *const layout = l->layout;
    const int32_t n = layout->model->base.n;
    /* No flip of the padding must seem to mend the rows. */
    for (int32_t i = 0; i < layout->padded; i++)
        l->penalty_deltas[i] = i < n ? 0 : FLT_MAX;
    for (size_t r = 0; r < layout->model->rows.count; r++) {
        for (int32_t k = 0; k < LIMITS; k++)
            l->weights[r].of[k] = fmaxf(l->weights[r].of[k] * l->price,
                                        LIGHTEST_FRACTION * layout->profiles[r].first_weight);
        add_penalty_deltas(l, x, r, l->weights[r]);
    }
    l->price = 1;
}

static inline void note_violation(row_activities *l, int32_t r, int64_t before, int64_t after)
{
    l->excess += (double)(after - before) * l->layout->profiles[r].unit;
    if (before == 0 && after > 0) {
        l->place[r] = l->broken_count;
        l->broken[l->broken_count++] = r;
    } else if (before > 0 && after == 0) {
        const int32_t last = l->broken[--l->broken_count];
        l->broken[l->place[r]] = last;
        l->place[last] = l->place[r];
    }
}

void activities_reset(row_activities *l, const uint64_t *x, const row_weights *weights)
{
    const row_list *const rows = &l->layout->model->rows;
    l->broken_count = 0;
    l->excess = 0;
    l->price = 1;
    for (size_t r = 0; r < rows->count; r++) {
        const float first = l->layout->profiles[r].first_weight;
        l->weights[r] = weights != NULL ? weights[r] : (row_weights){{first, first}};
        l->activity[r] = row_activity(&rows->items[r], x);
        note_violation(l, (int32_t)r, 0, row_violation(&rows->items[r], l->activity[r]));
    }
    activities_refresh(l, x);
}

/* Whether some single flip from this activity passes a limit, so that the penalty deltas are not
 * linear. */
static inline bool is_near_limit(const whole_row *row, int64_t longest, int64_t activity)
{
    return (row_has_upper(row) && abs64(activity - row->high) < longest) ||
           (row_has_lower(row) && abs64(activity - row->low) < longest);
}

void activities_count(row_activities *l, const uint64_t *x, int32_t i)
{
    const constrained_model *const m = l->layout->model;
    const int64_t sign = bits_get(x, i) ? 1 : -1;
    EACH_ROW_OF (e, m, i) {
        const whole_row *const row = &m->rows.items[e->index];
        const int64_t before = l->activity[e->index], after = before + sign * e->a;
        l->activity[e->index] = after;
        note_violation(l, e->index, row_violation(row, before), row_violation(row, after));
    }
}

void activities_flip(row_activities *l, const uint64_t *x, int32_t i)
{
    const constrained_model *const m = l->layout->model;
    const int64_t sign = bits_get(x, i) ? 1 : -1;
    const float undone = -l->penalty_deltas[i];
    activities_count(l, x, i);
    EACH_ROW_OF (e, m, i) {
        const whole_row *const row = &m->rows.items[e->index];
        const row_profile *const profile = &l->layout->profiles[e->index];
        const int64_t after = l->activity[e->index], before = after - sign * e->a;
        if (profile->slot >= 0 || (!is_near_limit(row, profile->longest, before) &&
                                   !is_near_limit(row, profile->longest, after)))
            continue;
        const long_row old = long_row_at(row, before, l->weights[e->index]),
                       now = long_row_at(row, after, l->weights[e->index]);
        for (int32_t k = 0; k < row->count; k++) {
            const float step = step_of(row->entries[k], x);
            l->penalty_deltas[row->entries[k].index] +=
                penalty_delta_at(&now, step) - penalty_delta_at(&old, step);
        }
    }
    l->penalty_deltas[i] = undone;
}

void activities_raise_weight(row_activities *l, const uint64_t *x, int32_t r, float factor)
{
    const whole_row *const row = &l->layout->model->rows.items[r];
    const row_limit limit = l->activity[r] > row->high ? LIMIT_UPPER : LIMIT_LOWER;
    row_weights change = {{0, 0}};
    change.of[limit] = l->weights[r].of[limit] * (factor - 1);
    l->weights[r].of[limit] += change.of[limit];
    if (x != NULL)
        add_penalty_deltas(l, x, (size_t)r, change);
    /* A row at the greatest weight goes on gaining on the others, which fall instead. */
    const float most = l->layout->heaviest / (float)row->divisor;
    if (l->price * l->weights[r].of[limit] > most)
        l->price = most / l->weights[r].of[limit];
}

void activities_view(row_activities *l, merit_view *view)
{
    const row_layout *const layout = l->layout;
    const whole_row *const rows = layout->model->rows.items;
    for (int32_t slot = 0; slot < layout->long_count; slot++) {
        const int32_t r = layout->long_index[slot];
        l->long_rows[slot] = long_row_at(&rows[r], l->activity[r], l->weights[r]);
        l->long_rows[slot].a = layout->long_entries + (size_t)slot * (size_t)layout->padded;
    }
    float debt = l->broken_count <= threshold(REPAIRABLE_ROWS) ? 0 : FLT_MAX;
    for (int32_t k = 0; l->broken_count <= threshold(REPAIRABLE_ROWS) && k < l->broken_count; k++) {
        const int32_t r = l->broken[k];
        const long_row s = long_row_at(&rows[r], l->activity[r], l->weights[r]);
        debt += s.over_weight * hinge(s.over) + s.under_weight * hinge(s.under);
    }
    view->penalty_deltas = l->penalty_deltas;
    view->long_rows = l->long_rows;
    view->long_count = layout->long_count;
    view->price = l->price;
    view->wanted_penalty_delta = -debt * (1 - PENALTY_DELTA_ACCURACY);
}
