/* A box ranges over the user's coefficients. With integers these are not the terms of the objective
 * but those of its user form (core/model/user_form.h), which the box then keeps. */
#ifndef DESIGN_COEFFICIENTS_H
#define DESIGN_COEFFICIENTS_H

#include "study/design/box.h"

/* Prepares a zeroed box for this problem's first objective. */
bool box_open(box *b, const problem *p, error *err);

/* The form to bind the box to, given the objective that it was opened for. */
static inline form *box_form(const box *b, form *objective_function)
{
    return b->user != NULL ? b->user : objective_function;
}

/* Brings the objective up to date after a change to box_form(). */
bool box_expand(const box *b, form *objective_function, error *err);

/* Replaces an objective over the same bits by its coefficients. One that only rounding parts from
 * an end of its range, or from that of box_form(), becomes that. `owner` is for the message. */
bool box_recover(const box *b, const problem *owner, form *f, error *err);

/* What the coefficient with these indices, or the offset, is multiplied by at x. */
double box_multiplier(const box *b, int32_t i, int32_t j, const uint64_t *x);

/* The value at x of a form of coefficients, and a bound on the sum of the sizes of its terms. */
double box_value(const box *b, const form *coefficients, const uint64_t *x);
double box_magnitude(const box *b, const form *coefficients);

/* Fails if a range belongs to an integer. The worst case of a solution then depends on its rival,
 * which may lie on either side of it, so it is no single scenario. */
bool box_check_worst_case(const box *b, const problem *p, error *err);

#endif
