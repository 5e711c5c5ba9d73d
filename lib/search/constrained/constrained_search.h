/* The search for feasible points of a constrained model: the best ones, or those on a goal. */
#ifndef CONSTRAINED_CONSTRAINED_SEARCH_H
#define CONSTRAINED_CONSTRAINED_SEARCH_H

#include "search/constrained/task.h"
#include "search/tabu/budget.h"

/* The moves that suit the model's size and the count. */
int64_t constrained_default_moves(const constrained_task *task);

/* Free the outcome even after a failure. */
bool constrained_search(const constrained_task *task, search_budget *budget,
                        constrained_outcome *outcome, error *err);
void constrained_outcome_free(constrained_outcome *outcome);

#endif
