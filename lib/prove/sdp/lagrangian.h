/* The augmented Lagrangian of a relaxation. With slack g for each cut, multiplier l and penalty p,
 * it is <weights, X> / 2 - sum of (max(0, l - p g)^2 - l^2) / (2 p). */
#ifndef SDP_LAGRANGIAN_H
#define SDP_LAGRANGIAN_H

#include "prove/sdp/relaxation_state.h"

/* Sorts the cuts by size and lays them out. Needed whenever they have changed. */
bool lagrangian_lay_out(relaxation *r, error *err);

/* The kernels' multiply(), with cancellation points. */
bool multiply_in_blocks(const relaxation *r, const float *a, const float *b, float *c, int32_t rows,
                        int32_t inner, int32_t columns, bool lower, error *err);

/* The value and gradient at the directions of the rows of w. It also sets v, the lower triangle of
 * x, matrix, along, and the updated multipliers. */
bool lagrangian_evaluate(relaxation *r, const float *w, float *gradient, double *result,
                         error *err);

#endif
