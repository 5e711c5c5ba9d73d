/* One anneal of all replicas, and the choice of its temperatures. */
#ifndef ANNEAL_COOLING_H
#define ANNEAL_COOLING_H

#include "search/anneal/replicas.h"
#include "search/tabu/budget.h"

/* In the graph's units. Most sweeps cool linearly from hot to cold, and a few go on to `frozen`,
 * which settles the variables whose terms are much smaller than the rest. */
typedef struct {
    double hot, cold, frozen;
} temperature_range;

typedef struct {
    temperature_range range;
    int64_t sweeps;
    double seconds; /* if not 0, the clock paces the anneal and `sweeps` is only an estimate */
} cooling;

/* The replicas, best first. */
typedef struct {
    int32_t replica[REPLICAS];
    int64_t score[REPLICAS];
} replica_order;

void cool(const replica_model *m, void *state, const cooling *plan, job_budget *job,
          replica_order *order);

/* Sets the range from the size of the rows. If the budget allows, it then tries colder
 * ones in short anneals, as penalty terms make rows large without raising the barriers. In that
 * case it is true, and the first of `points`, which has room for all replicas, is a good point. */
bool calibrate(const landscape *land, const replica_model *m, void *state, search_budget *budget,
               temperature_range *range, double *sweep_seconds, uint64_t *points);

#endif
