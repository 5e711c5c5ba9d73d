/* A quadratic function of binary variables: offset + the sum of value * x_i * x_j over its terms.
 */
#ifndef MODEL_FORM_H
#define MODEL_FORM_H

#include "core/base/error.h"

#include <stddef.h>

/* Keeps the squares of values, and sums of those, far from overflow. */
#define MAX_MAGNITUDE 1e100

typedef struct {
    int32_t i, j; /* i <= j; a term with i == j is linear */
    double value;
} term;

/* Once normalised, the terms are sorted by (i, j) and no pair stands twice. */
typedef struct {
    double offset;
    term *terms;
    size_t count, capacity;
} form;

/* This and the functions that sort can be cancelled (base/cancel.h), and the form is then good only
 * for freeing. */
bool form_add(form *f, int32_t i, int32_t j, double value, error *err);

/* Sorts the terms by (i, j). Repeats keep their order. */
bool form_sort(form *f, error *err);

/* Sorts the terms and adds up repeats. */
bool form_normalise(form *f, error *err);

/* The same, and adds to `rounding` what the sums of repeats have lost to it. */
bool form_normalise_measured(form *f, double *rounding, error *err);

bool form_is_normalised(const form *f);

void form_drop_zeros(form *f);
size_t form_count_linear(const form *f);
void form_free(form *f);

typedef struct {
    double magnitude; /* the sum of |value| and |offset|, which bounds every value of the form */
    bool whole;       /* all are whole numbers */
} form_size;

form_size form_measure(const form *f);

/* Every value is then a whole number, and every partial sum is exact. */
bool form_is_exact(form_size size);

/* Fails if values could overflow, or if a whole-number form could have inexact ones. */
bool form_check_range(const form *f, error *err);

/* Fails only if values could overflow. */
bool form_check_real_range(const form *f, error *err);

#endif
