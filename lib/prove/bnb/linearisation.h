/* Chooses the linear function above the objective: how each positive pair is divided between its
 * variables. */
#ifndef BNB_LINEARISATION_H
#define BNB_LINEARISATION_H

#include "prove/bnb/pricing.h"

/* Moves portions from the free variables that gain most for their size in the rows to those that
 * gain least. For one knapsack row this tends to the best of all such functions, at every
 * multiplier. The variables that are set must stay so. */
bool balance_linearisation(partial *p, pricing *prices, error *err);

#endif
