/* The search for the best point of a sparse landscape: anneal 32 replicas in the lanes of a
 * vector, let good ones replace bad ones on the way, and cross the survivors into one point. */
#ifndef ANNEAL_POPULATION_H
#define ANNEAL_POPULATION_H

#include "search/tabu/agreement.h"
#include "search/tabu/budget.h"
#include "search/tabu/landscape.h"
#include "search/tabu/pool.h"

/* The same contract as memetic_search(). One move is one visit to a variable, in all replicas at
 * once. */
bool anneal_populations(const landscape *land, int64_t stop_at, search_budget *budget, pool *found,
                        restart_tally *tally, error *err);

#endif
