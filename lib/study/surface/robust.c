#include "study/surface/robust.h"

#include "core/base/arithmetic.h"
#include "core/base/memory.h"
#include "core/model/evaluate.h"
#include "study/design/coefficients.h"
#include "study/design/decimal.h"
#include "study/design/difference.h"

#include <float.h>
#include <math.h>

/* Values that differ by more than this share of their sums' size differ by just that much, to many
 * digits. For nearer ones, the terms in which the two points differ are added up. */
#define CLEARLY_APART 1e-6

/* Release 0.1.0 called it a tie if they differed by less than this share of the box's size. */
#define BOX_TIE (32 * DBL_EPSILON)

typedef struct {
    const level_matrix *matrix;
    candidate_ranking *ranking;
    double sign;
    bool exact;      /* all values are */
    double *at_low;  /* each candidate's value with all coefficients at their low ends */
    double *slopes;  /* for each range */
    double *values;  /* for each outcome */
    size_t *places;  /* of the study's points among the candidates */
    size_t *leaders; /* for each outcome, the candidate whose value is its optimum */
} trial;

typedef struct {
    double amount, scale;
} margin;

static bool list_candidates(const trial *t, error *err)
{
    const study *const s = t->matrix->study;
    candidate_ranking *const k = t->ranking;
    exact_sum *sums = NULL;
    if (!NEW(k->items, s->points.count, err) || !NEW(sums, s->points.count, err))
        return false;
    for (size_t r = 0; r < s->count; r++) {
        k->items[s->outcomes[r].choice].returned++;
        sum_add(&sums[s->outcomes[r].choice], s->outcomes[r].value);
    }
    for (size_t point = 0; point < s->points.count; point++) {
        const size_t returned = k->items[point].returned;
        t->places[point] = k->count;
        if (returned > 0)
            k->items[k->count++] = (candidate){
                .x = points_at(&s->points, point),
                .n = s->points.n,
                .point = point,
                .returned = returned,
                .mean = sum_total(sums[point]) / (double)returned,
            };
    }
    free(sums);
    return true;
}

/* Of the terms of x that vary or carry rounding. */
static double size_at(const study *s, const uint64_t *x)
{
    const form *const centre = study_coefficients(s);
    double size = 0;
    for (size_t j = 0; j < s->box.count; j++) {
        const range *const r = &s->box.ranges[j];
        const double times = s->ties == TIES_BY_BOX ? 1 : box_multiplier(&s->box, r->i, r->j, x);
        size += fabs(times) * fmax(-r->low, r->high);
    }
    for (size_t at = 0, j = 0; s->ties == TIES_BY_TERMS && at < centre->count; at++) {
        const term t = centre->terms[at];
        if (box_range_of(&s->box, t, &j) == NULL && !is_whole(t.value))
            size += fabs(t.value * box_multiplier(&s->box, t.i, t.j, x));
    }
    return size;
}

static bool measure(trial *t, error *err)
{
    const study *const s = t->matrix->study;
    candidate_ranking *const k = t->ranking;
    const form *const centre = study_coefficients(s);
    form low = {.offset = centre->offset, .count = centre->count};
    if (!NEW(low.terms, centre->count, err))
        return false;
    for (size_t at = 0; at < centre->count; at++)
        low.terms[at] = centre->terms[at];
    bool whole = s->kind == DESIGN_ORTHOGONAL;
    for (size_t j = 0; j < s->box.count; j++) {
        const range *const r = &s->box.ranges[j];
        *range_slot(r, &low) = r->low;
        whole &= is_whole(r->high);
    }
    for (size_t c = 0; c < k->count; c++) {
        k->items[c].centre = form_value(&s->model.objectives[0].function, k->items[c].x);
        t->at_low[c] = box_value(&s->box, &low, k->items[c].x);
        k->items[c].scale = size_at(s, k->items[c].x) + fabs(t->at_low[c]);
        k->scale = fmax(k->scale, k->items[c].scale);
    }
    for (size_t c = 0; s->ties == TIES_BY_BOX && c < k->count; c++)
        k->items[c].scale = k->scale;
    t->exact = whole && form_measure(&low).whole && k->scale < EXACT_LIMIT / 4;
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
        t->slopes[j] =
            box_multiplier(b, r->i, r->j, t->ranking->items[c].x) * (r->high - r->low) / 2;
        sum_add(&centre, t->slopes[j]);
    }
    levels_multiply(t->matrix, t->slopes, t->values);
    for (size_t r = 0; r < t->matrix->rows; r++)
        t->values[r] += sum_total(centre);
}

/* The value of a less that of b in the scenario of an outcome. */
static difference difference_in(const level_matrix *m, const outcome *o, const uint64_t *a,
                                const uint64_t *b)
{
    const study *const s = m->study;
    const form *const centre = study_coefficients(s);
    difference d = {0};
    for (size_t at = 0, j = 0; at < centre->count; at++) {
        const term t = centre->terms[at];
        const double side =
            box_multiplier(&s->box, t.i, t.j, a) - box_multiplier(&s->box, t.i, t.j, b);
        const range *const r = side != 0 ? box_range_of(&s->box, t, &j) : NULL;
        if (r == NULL) {
            difference_add(&d, side * t.value);
        } else if (s->kind == DESIGN_RANDOM) {
            const double half = (r->high - r->low) / 2;
            sum_add(&d.sum, side * (r->low + half + half * s->levels[o->levels + j]));
            d.inexact += fabs(side) * fmax(-r->low, r->high);
        } else {
            const bool low = orthogonal_is_low(m->order, (size_t)o->row, j);
            difference_add(&d, side * (low ? r->low : r->high));
        }
    }
    return d;
}

/* By how much candidate c, which has just been evaluated, beats the leader of outcome r. */
static margin lead_of(const trial *t, size_t c, size_t r)
{
    const study *const s = t->matrix->study;
    const candidate_ranking *const k = t->ranking;
    const candidate *const one = &k->items[c], *const leader = &k->items[t->leaders[r]];
    const margin rough = {t->sign * (t->values[r] - k->optima[r]), fmax(one->scale, leader->scale)};
    if (one == leader)
        return (margin){0, 0};
    if (t->exact || fabs(rough.amount) > CLEARLY_APART * rough.scale)
        return rough;
    if (s->ties == TIES_BY_BOX)
        return fabs(rough.amount) > BOX_TIE * rough.scale ? rough : (margin){0, 0};
    const difference d = difference_in(t->matrix, &s->outcomes[r], one->x, leader->x);
    return (margin){t->sign * difference_total(&d), d.inexact};
}

static void find_optima(const trial *t)
{
    const study *const s = t->matrix->study;
    candidate_ranking *const k = t->ranking;
    for (size_t r = 0; r < s->count; r++) {
        k->optima[r] = s->outcomes[r].value;
        t->leaders[r] = t->places[s->outcomes[r].choice];
    }
    for (size_t c = 0; c < k->count; c++) {
        evaluate(t, c);
        for (size_t r = 0; r < s->count; r++) {
            if (lead_of(t, c, r).amount > 0) {
                k->optima[r] = t->values[r];
                t->leaders[r] = c;
                k->improved[r] = true;
            }
        }
    }
    for (size_t r = 0; r < s->count; r++)
        k->scales[r] = k->items[t->leaders[r]].scale;
}

/* A loss that is no tie is never rounded to 0. */
static double round_loss(margin loss)
{
    const double rounded = decimal_round(loss.amount, loss.scale, RESULT_DIGITS);
    return rounded > 0 ? rounded : loss.amount;
}

static void score(const trial *t, size_t which)
{
    candidate *const c = &t->ranking->items[which];
    evaluate(t, which);
    exact_sum total = {0};
    margin greatest = {0, 0}, mean = {0, 0};
    c->worst = t->values[0];
    for (size_t r = 0; r < t->matrix->rows; r++) {
        const margin lead = lead_of(t, which, r);
        c->worst = t->sign * fmin(t->sign * c->worst, t->sign * t->values[r]);
        if (lead.amount >= 0) {
            c->optimal++;
            continue;
        }
        if (-lead.amount > greatest.amount)
            greatest = (margin){-lead.amount, lead.scale};
        sum_add(&total, -lead.amount);
        mean.scale = fmax(mean.scale, lead.scale);
    }
    mean.amount = sum_total(total) / (double)t->matrix->rows;
    c->regret = round_loss(greatest);
    c->mean_regret = round_loss(mean);
    double *const values[] = {&c->mean, &c->centre, &c->worst};
    for (size_t at = 0; at < COUNT_OF(values); at++)
        *values[at] = decimal_round(*values[at], c->scale, RESULT_DIGITS);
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

bool candidates_rank(const level_matrix *m, candidate_ranking *k, error *err)
{
    *k = (candidate_ranking){0};
    trial t = {.matrix = m, .ranking = k, .sign = m->study->model.objectives[0].sense};
    const bool ok = NEW(t.places, m->study->points.count, err) && list_candidates(&t, err) &&
                    NEW(k->optima, m->rows, err) && NEW(k->scales, m->rows, err) &&
                    NEW(k->improved, m->rows, err) && NEW(t.leaders, m->rows, err) &&
                    NEW(t.at_low, k->count, err) && NEW(t.slopes, m->columns, err) &&
                    NEW(t.values, m->rows, err) && measure(&t, err);
    if (ok) {
        find_optima(&t);
        for (size_t c = 0; c < k->count; c++)
            score(&t, c);
        qsort(k->items, k->count, sizeof *k->items, by_robustness);
    }
    free(t.places);
    free(t.leaders);
    free(t.at_low);
    free(t.slopes);
    free(t.values);
    return ok;
}

void candidates_free(candidate_ranking *k)
{
    free(k->items);
    free(k->optima);
    free(k->scales);
    free(k->improved);
}
