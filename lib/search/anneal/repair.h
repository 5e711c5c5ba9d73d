/* Annealing by flips that are repaired: force one flip, descend with that variable held, and accept
 * or undo the whole by the Metropolis rule. The descent steps down from a penalty that the flip has
 * climbed, whatever the constraint behind it is. */
#ifndef ANNEAL_REPAIR_H
#define ANNEAL_REPAIR_H

#include "search/tabu/agreement.h"
#include "search/tabu/budget.h"
#include "search/tabu/landscape.h"
#include "search/tabu/pool.h"

/* The same contract as memetic_search(). One move is one flip. */
bool anneal_with_repairs(const landscape *land, int64_t stop_at, search_budget *budget, pool *found,
                         restart_tally *tally, error *err);

#endif
