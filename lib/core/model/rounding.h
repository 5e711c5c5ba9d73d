/* When a bound meets a value, and when a value beats a bound. Every tool decides both here. */
#ifndef MODEL_ROUNDING_H
#define MODEL_ROUNDING_H

#include "core/model/problem.h"

/* A bound on the first objective. Its value is NaN for none. */
typedef struct {
    double value;
    /* The most by which it was moved outwards to cover rounding, or NaN if it does not say. */
    double rounding;
} objective_bound;

#define NO_BOUND ((objective_bound){__builtin_nan(""), 0})

/* A value taken as a bound on the others, as that of an optimal result is. */
static inline objective_bound bound_at(double value)
{
    return (objective_bound){value, 0};
}

/* Reads a bound from this field and the field "rounding", or is NO_BOUND. */
objective_bound record_bound(const record *r, const char *key);
void record_put_bound(record *r, const char *key, objective_bound bound);

/* The least size of a coefficient that is not 0, or 0 if there is none. */
double form_smallest(const form *f);

/* The sum of the sizes of the coefficients that are not whole, the offset among them. */
double form_inexact_size(const form *f);

/* The few decimal places that write every coefficient, however large some are, or -1. */
int32_t form_step_places(const form *f);

/* The greatest difference that may pass for rounding between values of about this size. No
 * coefficient, however large, raises it. It is 0 for whole numbers. */
double form_resolution(const form *f, double value);

/* Whether all that lies between the two is the rounding that they carry. */
bool bound_within_rounding(const problem *p, objective_bound bound, double value);

/* Whether the bound shows the value to be optimal. For whole numbers they must be equal. For reals
 * they must be within their rounding, and also within the objective's resolution. */
bool bound_meets_value(const problem *p, objective_bound bound, double value);

/* Whether the value is better than the limit by more than its own rounding. */
bool value_beats(const problem *p, double value, double limit);

#endif
