/* The augmented Lagrangian of a relaxation. With slack g for each cut, multiplier l and penalty p,
 * it is <weights, X> / 2 - sum of (max(0, l - p g)^2 - l^2) / (2 p), plus a barrier.
 *
 * Without the barrier, a column of V dies out whenever its direction does not pay. If new cuts then
 * make it pay, S has a negative eigenvalue there, and no certificate exists until the column has
 * grown back, which takes many rounds. The barrier stands in for log det V'V: the columns are near
 * V's principal axes, and it adds the logarithm of each one's product with that of the round's
 * origin. At its optimum S is positive definite on V's range, most of all where V is small. */
#ifndef SDP_LAGRANGIAN_H
#define SDP_LAGRANGIAN_H

#include "prove/sdp/relaxation_state.h"

/* Sorts the cuts by size, lays them out and sets `crowding`. Needed whenever they have changed. */
bool lagrangian_lay_out(relaxation *r, error *err);

/* The value at V, whose vectors must be unit vectors. It also sets along, pull and the forces. */
bool lagrangian_evaluate(relaxation *r, double *result, error *err);

/* Sets all of r->x from r->v. */
bool relaxation_form_x(relaxation *r, error *err);

#endif
