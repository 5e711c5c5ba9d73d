/* By how much the values of two points differ. Only the terms that one has and the other lacks are
 * added up, so a huge term that both have, or neither, hides nothing. */
#ifndef DESIGN_DIFFERENCE_H
#define DESIGN_DIFFERENCE_H

#include "core/base/arithmetic.h"
#include "core/base/bits.h"
#include "core/model/form.h"

/* Starts zeroed. */
typedef struct {
    exact_sum sum;
    double inexact; /* the size of the coefficients in it that carry rounding */
} difference;

/* 1 if only a has the term, -1 if only b has it, and otherwise 0. */
static inline int32_t term_side(term t, const uint64_t *a, const uint64_t *b)
{
    return (bits_get(a, t.i) && bits_get(a, t.j)) - (bits_get(b, t.i) && bits_get(b, t.j));
}

void difference_add(difference *d, double coefficient);

/* The sum, or 0 if that is only the rounding of its coefficients. */
double difference_total(const difference *d);

/* f(a) - f(b). */
difference form_difference(const form *f, const uint64_t *a, const uint64_t *b);

#endif
