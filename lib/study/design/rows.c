#include "study/design/rows.h"

#include "core/base/hash.h"
#include "core/base/number.h"
#include "core/model/identity.h"
#include "study/design/coefficients.h"
#include "study/design/decimal.h"

#include <math.h>

/* A draw has so many digits below the first of its range's width, which keeps the text short. */
enum { DRAW_DIGITS = 5 };

static double draw(const range *r, rng *random)
{
    const double width = r->high - r->low, value = r->low + width * rng_unit(random);
    const double scale = width * number_powers[COEFFICIENT_DIGITS - DRAW_DIGITS - 1];
    return fmin(fmax(decimal_round(value, scale, COEFFICIENT_DIGITS), r->low), r->high);
}

bool design_set_worst(const box *b, const uint64_t *x, objective *o, error *err)
{
    for (size_t k = 0; k < b->count; k++) {
        const range *const r = &b->ranges[k];
        const bool low = range_is_on(r, x) == (o->sense == SENSE_MAX);
        *range_slot(r, box_form(b, &o->function)) = low ? r->low : r->high;
    }
    return box_expand(b, &o->function, err);
}

bool design_set_row(const design_rows *d, int64_t row, objective *o, error *err)
{
    assert(row >= 0 && row < d->count);
    if (d->kind == DESIGN_WORST)
        return design_set_worst(d->box, points_at(&d->solutions, (size_t)row), o, err);
    const size_t order = orthogonal_order(d->box->count);
    rng random = rng_seeded(mix64(d->seed + 1) + (uint64_t)row);
    for (size_t k = 0; k < d->box->count; k++) {
        const range *const r = &d->box->ranges[k];
        double *const slot = range_slot(r, box_form(d->box, &o->function));
        if (d->kind == DESIGN_RANDOM)
            *slot = draw(r, &random);
        else
            *slot = orthogonal_is_low(order, (size_t)row, k) ? r->low : r->high;
    }
    return box_expand(d->box, &o->function, err);
}

void design_set_largest(const box *b, form *f)
{
    for (size_t k = 0; k < b->count; k++)
        *range_slot(&b->ranges[k], box_form(b, f)) = fmax(-b->ranges[k].low, b->ranges[k].high);
}

uint64_t design_key(const design_rows *d, const problem *p)
{
    uint64_t hash = problem_fingerprint(p);
    for (size_t k = 0; k < d->box->count; k++) {
        const range *const r = &d->box->ranges[k];
        hash = hash_double(hash_double(mix64(hash) + r->term, r->low), r->high);
    }
    for (size_t k = 0; k < d->solutions.count; k++)
        hash = mix64(hash) + bits_hash(points_at(&d->solutions, k), p->n);
    hash = mix64(mix64(hash + d->kind) + (uint64_t)d->count);
    return d->kind == DESIGN_RANDOM ? mix64(hash + d->seed) : hash;
}
