#include "core/model/rounding.h"

#include "core/base/arithmetic.h"
#include "core/base/number.h"

#include <float.h>
#include <math.h>

enum {
    /* With more decimal places, the coefficients count as reals without a step. */
    MAX_STEP_PLACES = 6,
    /* A bound that does not state its rounding may have been through so many roundings of the
     * model's size, and one more for each term. */
    UNSTATED_ROUNDINGS = 256,
};

/* Relative to a value: of an objective whose values come in steps, and of any other. */
#define STEP_RESOLUTION 1e-13
#define REAL_RESOLUTION 1e-9
/* Where the terms cancel, as folded penalties do, the smallest coefficient takes the value's place.
 * It may add no more than this share of the value, unless the value is noise around 0. */
#define CANCELLED_RESOLUTION 1e-4
#define ZERO_NOISE 1e-14
/* With more digits than this, any real would lie near a decimal. */
#define DECIMAL_LIMIT 1e12

objective_bound record_bound(const record *r, const char *key)
{
    objective_bound bound = {NAN, NAN};
    record_number(r, key, &bound.value);
    record_number(r, "rounding", &bound.rounding);
    return bound;
}

void record_put_bound(record *r, const char *key, objective_bound bound)
{
    record_put_number(r, key, bound.value);
    if (bound.rounding > 0)
        record_put_number(r, "rounding", bound.rounding);
}

static bool has_places(double size, int32_t places)
{
    const double scale = number_powers[places], digits = round(size * scale);
    const double miss = fabs(fma(size, scale, -digits));
    return is_whole(size) || miss <= (digits < DECIMAL_LIMIT ? 16 * DBL_EPSILON * digits : 0);
}

double form_smallest(const form *f)
{
    double smallest = INFINITY;
    for (size_t k = 0; k < f->count; k++)
        smallest = f->terms[k].value != 0 ? fmin(smallest, fabs(f->terms[k].value)) : smallest;
    return isfinite(smallest) ? smallest : 0;
}

double form_inexact_size(const form *f)
{
    double size = is_whole(f->offset) ? 0 : fabs(f->offset);
    for (size_t k = 0; k < f->count; k++)
        size += is_whole(f->terms[k].value) ? 0 : fabs(f->terms[k].value);
    return size;
}

int32_t form_step_places(const form *f)
{
    int32_t places = 0;
    for (size_t k = 0; k < f->count; k++)
        while (places <= MAX_STEP_PLACES && !has_places(fabs(f->terms[k].value), places))
            places++;
    return places <= MAX_STEP_PLACES ? places : -1;
}

double form_resolution(const form *f, double value)
{
    if (form_is_exact(form_measure(f)))
        return 0;
    const int32_t places = form_step_places(f);
    /* No two values differ by half a step. */
    if (places >= 0)
        return fmax(0.5 / number_powers[places], STEP_RESOLUTION * fabs(value));
    const double size = fabs(value), smallest = form_smallest(f);
    const double cancelled = size <= ZERO_NOISE * smallest
                                 ? REAL_RESOLUTION * smallest
                                 : fmin(REAL_RESOLUTION * smallest, CANCELLED_RESOLUTION * size);
    return fmax(fmax(REAL_RESOLUTION * size, cancelled), 4 * DBL_MIN);
}

/* A value is rounded once, and so was each coefficient that is not whole when it was read. */
static double value_rounding(const form *f, double value)
{
    return DBL_EPSILON * (fabs(value) + form_inexact_size(f));
}

bool bound_within_rounding(const problem *p, objective_bound bound, double value)
{
    const double gap = fabs(bound.value - value);
    if (!(gap > 0))
        return gap == 0;
    const form *const f = &p->objectives[0].function;
    const form_size size = form_measure(f);
    if (form_is_exact(size))
        return false;
    const double unstated = (UNSTATED_ROUNDINGS + (double)f->count) * DBL_EPSILON * size.magnitude;
    return gap <= (isnan(bound.rounding) ? unstated + 4 * DBL_MIN : bound.rounding) +
                      value_rounding(f, value);
}

bool bound_meets_value(const problem *p, objective_bound bound, double value)
{
    return bound.value == value ||
           (bound_within_rounding(p, bound, value) &&
            fabs(bound.value - value) <= form_resolution(&p->objectives[0].function, value));
}

bool value_beats(const problem *p, double value, double limit)
{
    return problem_prefers(p, value, limit) && !bound_meets_value(p, bound_at(limit), value);
}
