/* One anneal of all replicas, and the choice of its temperatures. */
#ifndef ANNEAL_COOLING_H
#define ANNEAL_COOLING_H

#include "search/anneal/ensemble.h"
#include "search/tabu/budget.h"

/* In the landscape's units. Most sweeps cool linearly from hot to cold, and a few go on to
 * `frozen`, which settles the variables whose terms are much smaller than the rest. */
typedef struct {
    double hot, cold, frozen;
} temperature_range;

typedef struct {
    temperature_range range;
    int64_t sweeps;
    double seconds; /* if not 0, the clock paces the anneal and `sweeps` is only an estimate */
} cooling;

/* Anneals the lanes as far as the job allows, and then ranks them. */
void cool(ensemble *e, const cooling *plan, job_budget *job);

/* Sets the range from the size of the rows. If the budget affords so many sweeps that it can spare
 * some, it then tries colder ones in short anneals, as penalty terms make rows large without
 * raising the barriers. */
temperature_range calibrate(const landscape *land, ensemble *e, double affordable,
                            search_budget *budget);

/* Overwrites the lanes. */
double seconds_per_sweep(ensemble *e);

#endif
