#include "surface/robust.h"

#include "base/arithmetic.h"
#include "base/memory.h"
#include "design/decimal.h"
#include "model/evaluate.h"

#include <float.h>
#include <math.h>

/* Values that differ by less than this share of their sums' size are a tie. */
#define TIE (32 * DBL_EPSILON)

typedef struct {
    const level_matrix *matrix;
    ranking *ranking;
    double sign, tolerance;
    double *at_low; /* each candidate's value with all coefficients at their low ends */
    double *slopes; /* for each range */
    double *values; /* for each outcome */
} trial;

static bool list_candidates(const study *s, ranking *k, error *err)
{
    if (!NEW(k->items, s->points.count, err))
        return false;
    for (size_t r = 0; r < s->count; r++) {
        k->items[s->outcomes[r].choice].returned++;
        k->items[s->outcomes[r].choice].mean += s->outcomes[r].value - s->outcomes[0].value;
    }
    for (size_t point = 0; point < s->points.count; point++) {
        const candidate c = k->items[point];
        if (c.returned > 0)
            k->items[k->count++] = (candidate){
                .x = points_at(&s->points, point),
                .n = s->points.n,
                .point = point,
                .returned = c.returned,
                .mean = s->outcomes[0].value + c.mean / (double)c.returned,
            };
    }
    return true;
}

static bool measure(trial *t, error *err)
{
    const study *const s = t->matrix->study;
    ranking *const k = t->ranking;
    const form *const centre = &s->model.objectives[0].function;
    form low = {.offset = centre->offset, .count = centre->count};
    if (!NEW(low.terms, centre->count, err))
        return false;
    for (size_t at = 0; at < centre->count; at++)
        low.terms[at] = centre->terms[at];
    double varying = 0;
    bool whole = s->kind == DESIGN_ORTHOGONAL;
    for (size_t j = 0; j < s->box.count; j++) {
        const range *const r = &s->box.ranges[j];
        *range_slot(r, &low) = r->low;
        varying += fmax(-r->low, r->high);
        whole &= is_whole(r->high);
    }
    for (size_t c = 0; c < k->count; c++) {
        k->items[c].centre = form_value(centre, k->items[c].x);
        t->at_low[c] = form_value(&low, k->items[c].x);
        k->scale = fmax(k->scale, varying + fabs(t->at_low[c]));
    }
    const bool exact = whole && form_measure(&low).whole && k->scale < EXACT_LIMIT / 4;
    t->tolerance = exact ? 0 : TIE * k->scale;
    form_free(&low);
    return true;
}

/* A candidate's value is linear in the levels. */
static void evaluate(const trial *t, size_t c)
{
    const box *const b = &t->matrix->study->box;
    exact_sum centre = {t->at_low[c], 0};
    for (size_t j = 0; j < b->count; j++) {
        const range *const r = &b->ranges[j];
        t->slopes[j] = range_is_on(r, t->ranking->items[c].x) ? (r->high - r->low) / 2 : 0;
        sum_add(&centre, t->slopes[j]);
    }
    levels_spread(t->matrix, t->slopes, t->values);
    for (size_t r = 0; r < t->matrix->rows; r++)
        t->values[r] += sum_total(centre);
}

static void find_optima(const trial *t)
{
    const study *const s = t->matrix->study;
    ranking *const k = t->ranking;
    for (size_t r = 0; r < s->count; r++)
        k->optima[r] = s->outcomes[r].value;
    for (size_t c = 0; c < k->count; c++) {
        evaluate(t, c);
        for (size_t r = 0; r < s->count; r++)
            if (t->sign * (t->values[r] - s->outcomes[r].value) > t->tolerance &&
                t->sign * (t->values[r] - k->optima[r]) > 0)
                k->optima[r] = t->values[r];
    }
    for (size_t r = 0; r < s->count; r++)
        k->improved += k->optima[r] != s->outcomes[r].value;
}

static void score(const trial *t, size_t which)
{
    const ranking *const k = t->ranking;
    candidate *const c = &k->items[which];
    evaluate(t, which);
    exact_sum total = {0};
    c->worst = t->values[0];
    for (size_t r = 0; r < t->matrix->rows; r++) {
        const double loss = t->sign * (k->optima[r] - t->values[r]);
        c->worst = t->sign * fmin(t->sign * c->worst, t->sign * t->values[r]);
        if (loss <= t->tolerance) {
            c->optimal++;
        } else {
            c->regret = fmax(c->regret, loss);
            sum_add(&total, loss);
        }
    }
    c->mean_regret = sum_total(total) / (double)t->matrix->rows;
    double *const numbers[] = {&c->mean, &c->centre, &c->worst, &c->regret, &c->mean_regret};
    for (size_t at = 0; at < COUNT_OF(numbers); at++)
        *numbers[at] = decimal_round(*numbers[at], k->scale, RESULT_DIGITS);
}

static int by_robustness(const void *left, const void *right)
{
    const candidate *const a = left, *const b = right;
    if (a->optimal != b->optimal)
        return a->optimal > b->optimal ? -1 : 1;
    if (a->regret != b->regret)
        return a->regret < b->regret ? -1 : 1;
    if (a->returned != b->returned)
        return a->returned > b->returned ? -1 : 1;
    for (int32_t i = 0; i < a->n; i++)
        if (bits_get(a->x, i) != bits_get(b->x, i))
            return bits_get(a->x, i) ? 1 : -1;
    return 0;
}

bool ranking_build(const level_matrix *m, ranking *k, error *err)
{
    *k = (ranking){0};
    trial t = {.matrix = m, .ranking = k, .sign = m->study->model.objectives[0].sense};
    const bool ok = list_candidates(m->study, k, err) && NEW(k->optima, m->rows, err) &&
                    NEW(t.at_low, k->count, err) && NEW(t.slopes, m->columns, err) &&
                    NEW(t.values, m->rows, err) && measure(&t, err);
    if (ok) {
        find_optima(&t);
        for (size_t c = 0; c < k->count; c++)
            score(&t, c);
        qsort(k->items, k->count, sizeof *k->items, by_robustness);
    }
    free(t.at_low);
    free(t.slopes);
    free(t.values);
    return ok;
}

void ranking_free(ranking *k)
{
    free(k->items);
    free(k->optima);
}
