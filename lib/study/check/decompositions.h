/* Bounds by regions, verified by dynamic programming in whole numbers. */
#ifndef CHECK_DECOMPOSITIONS_H
#define CHECK_DECOMPOSITIONS_H

#include "study/check/audit.h"

/* Sets `bound` to what the record proves. */
bool check_decomposition(audit *a, const record *r, double *bound, error *err);

#endif
