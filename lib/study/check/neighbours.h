/* A quick look for a point that refutes a claim which cannot be verified. */
#ifndef CHECK_NEIGHBOURS_H
#define CHECK_NEIGHBOURS_H

#include "core/model/problem.h"

/* The best value that it sees at a feasible point within one flip of the zero point or of x, which
 * may be NULL. NaN if it sees none. */
bool best_value_nearby(const problem *p, const uint64_t *x, double *value, error *err);

#endif
