/* The search for the best point of a dense landscape: short anneals fill a pool of elite points,
 * which are then crossed and reheated, and tabu search finishes every candidate. */
#ifndef ANNEAL_MEMETIC_H
#define ANNEAL_MEMETIC_H

#include "search/tabu/agreement.h"
#include "search/tabu/budget.h"
#include "search/tabu/landscape.h"
#include "search/tabu/pool.h"

/* Starts from the points in `found`, if any, and adds the best that it finds. It stops early at a
 * score of `stop_at`. What it reaches without those points is booked in the tally. */
bool memetic_search(const landscape *land, int64_t stop_at, search_budget *budget, pool *found,
                    restart_tally *tally, error *err);

#endif
