/* The search for the best points of a QUBO, whatever has been folded into it.
 *
 * Up to three methods compete: the constrained search on recovered rows, single flips, and repaired
 * flips. All points are judged by the QUBO itself, and single flips always have the last word. */
#ifndef QUBO_QUBO_SEARCH_H
#define QUBO_QUBO_SEARCH_H

#include "search/qubo/task.h"

/* The same contract as optimise(). */
bool qubo_search(const qubo_task *task, search_budget *budget, point_list *points,
                 qubo_outcome *outcome, error *err);

#endif
