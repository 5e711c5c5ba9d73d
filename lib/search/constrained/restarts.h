/* The walks of one search, as ordered jobs. */
#ifndef CONSTRAINED_RESTARTS_H
#define CONSTRAINED_RESTARTS_H

#include "search/constrained/results.h"

/* Walks until the budget is spent or the task is done, and adds what it finds to `all`. Counts the
 * restarts in the outcome. */
bool run_restarts(row_workers *workers, search_budget *budget, walk_results *all,
                  constrained_outcome *outcome, error *err);

#endif
