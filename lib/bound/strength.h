/* How hard a semidefinite bound presses on a problem's rows. The weights in the stream would make
 * the relaxation too stiff to solve, and any others give a bound that is as valid. */
#ifndef BOUND_STRENGTH_H
#define BOUND_STRENGTH_H

#include "base/monitor.h"
#include "model/problem.h"

/* The strength for working_relaxed() at which a short run gives the best bound; 0 for no rows. */
bool choose_strength(const problem *p, size_t fixings, const monitor *watch, double *strength,
                     error *err);

#endif
