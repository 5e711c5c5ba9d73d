#include "study/design/difference.h"

#include <float.h>
#include <math.h>

/* Relative to a coefficient, which may come from a few operations. */
#define COEFFICIENT_ROUNDING (4 * DBL_EPSILON)

void difference_add(difference *d, double coefficient)
{
    sum_add(&d->sum, coefficient);
    d->inexact += is_whole(coefficient) ? 0 : fabs(coefficient);
}

double difference_total(const difference *d)
{
    const double total = sum_total(d->sum);
    return fabs(total) > COEFFICIENT_ROUNDING * d->inexact ? total : 0;
}

difference form_difference(const form *f, const uint64_t *a, const uint64_t *b)
{
    difference d = {0};
    for (size_t k = 0; k < f->count; k++)
        difference_add(&d, term_side(f->terms[k], a, b) * f->terms[k].value);
    return d;
}
