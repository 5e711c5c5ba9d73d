/* The search for the best point of a sparse landscape: eliminate the variables of low degree, and
 * evolve populations of annealed points on the rest. */
#ifndef ANNEAL_POPULATION_H
#define ANNEAL_POPULATION_H

#include "search/tabu/agreement.h"
#include "search/tabu/budget.h"
#include "search/tabu/landscape.h"
#include "search/tabu/pool.h"

/* The same contract as memetic_search(). One move is one visit to a variable, in all replicas at
 * once. Other work is booked as the visits that would take as long. */
bool anneal_populations(const landscape *land, int64_t stop_at, search_budget *budget, pool *found,
                        restart_tally *tally, error *err);

#endif
