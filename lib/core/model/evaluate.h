/* The value of a form, from its own terms. Every value that a tool reports comes from here. */
#ifndef MODEL_EVALUATE_H
#define MODEL_EVALUATE_H

#include "core/model/form.h"
#include "core/model/points.h"

/* Exact for whole numbers. For reals it is as good as a sum in twice the precision, rounded once.
 */
double form_value(const form *f, const uint64_t *x);

/* The most by which an ordinary floating-point sum of the terms could miss form_value(). */
double form_sum_error(const form *f, const uint64_t *x);

/* form_value() of every point, and much faster than a loop over it on large forms. */
bool form_values(const form *f, const point_list *points, int32_t threads, double *values,
                 error *err);

/* About what that takes for each point of n variables, with writing the point down. */
double form_values_seconds(const form *f, int32_t n);

#endif
