/* Weights that are provably enough: with such a weight on a row, and rho = 1 on all, no optimum of
 * the working model breaks that row, provided that the problem has a feasible point. */
#ifndef PENALTY_WEIGHTS_H
#define PENALTY_WEIGHTS_H

#include "model/rows.h"

/* Sets stakes[k] to the most that breaking row k can gain. Any greater weight is enough. */
bool weights_stakes(const problem *p, const row_list *rows, double *stakes, error *err);

/* A number that is a little greater and short to write; whole if the objective is. */
double weight_above(double stake, bool whole);

#endif
