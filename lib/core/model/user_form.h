/* A quadratic function of the user's integers, and the way to the same function of their bits.
 *
 * A *user form* is a form in which an integer's first bit stands for the whole integer, and the
 * pair of its first two bits for its square. Any other bit stands for itself. So each coefficient
 * has the indices of the first term that it gives rise to, and without integers the two forms are
 * one. */
#ifndef MODEL_USER_FORM_H
#define MODEL_USER_FORM_H

#include "core/model/encoding.h"

/* Whether the indices, with i <= j, are those of a square. */
static inline bool user_term_is_square(const bit_encoding *e, int32_t i, int32_t j)
{
    return i != j && encoding_integer(e, i) != NULL &&
           encoding_integer(e, i) == encoding_integer(e, j);
}

/* Whether a user form can have a term with these indices, with i <= j. */
bool user_term_exists(const bit_encoding *e, int32_t i, int32_t j);

/* What the coefficient of that term is multiplied by at the point x. */
double user_term_value(const bit_encoding *e, int32_t i, int32_t j, const uint64_t *x);

/* Adds value * v^2 for the variable v that starts at this bit. */
bool user_form_add_square(const bit_encoding *e, form *user, int32_t bit, double value, error *err);

/* At most so many terms come from expanding the form. */
double user_form_expanded_count(const bit_encoding *e, const form *user);

/* Sets a zeroed `bits` to the same function of the bits, normalised. `largest` is raised to the
 * greatest size of a summand, which is exact below 2^53 if it is whole. */
bool user_form_expand(const bit_encoding *e, const form *user, form *bits, double *largest,
                      error *err);

/* The reverse, for a normalised form: sets a zeroed `user`, normalised and without zeros. `found`
 * is false if the bits do not come from any user form, as after an edit to one of them. */
bool user_form_recover(const bit_encoding *e, const form *bits, form *user, bool *found,
                       error *err);

#endif
