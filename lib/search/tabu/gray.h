/* Finds the best of all 2^n points, some hundreds of them at a time in the lanes of vectors. */
#ifndef TABU_GRAY_H
#define TABU_GRAY_H

#include "core/model/form.h"
#include "search/tabu/budget.h"

enum { MOST_GRAY_VARIABLES = 32 };

/* Replaces x by a point that is best for sign * f on its grid, unless it is one. It books a move
 * for each point, whatever the budget has left. `complete` is false if the time ran out first. */
bool gray_search(const form *f, int32_t n, double sign, search_budget *budget, uint64_t *x,
                 bool *complete, error *err);

#endif
