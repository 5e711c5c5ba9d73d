/* Leaves a point for good: the way to solutions that lie far from those already found. */
#ifndef TABU_PERTURB_H
#define TABU_PERTURB_H

#include "search/tabu/budget.h"
#include "search/tabu/walker.h"

/* Flips at least `distance` variables, if moves are left, and makes them tabu. How many, and how
 * far cheap flips are favoured over random ones, varies from call to call. Returns the number. */
int32_t perturb(walker *w, int32_t distance, job_budget *job);

void perturb_release(walker *w);

#endif
