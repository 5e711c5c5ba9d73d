/* The constrained search on the rows that have been recovered from a QUBO, in the QUBO's variables.
 */
#ifndef QUBO_RECOVERED_SEARCH_H
#define QUBO_RECOVERED_SEARCH_H

#include "search/constrained/constrained_search.h"
#include "search/structure/recover.h"

/* As recover(), but it finds nothing if that would take more than half of the time left. */
bool recover_in_time(const form *f, int32_t n, double sign, const search_budget *budget,
                     recovered_model *r, error *err);

/* As constrained_search(). The task's model is that of `r`, and so are the landscapes of its goal.
 * The starts and the outcome are points of the QUBO. An exhaustive search has seen only the points
 * that satisfy the rows. */
bool recovered_search(const recovered_model *r, const constrained_task *task, search_budget *budget,
                      constrained_outcome *outcome, error *err);

/* Sets `allowed` to whether a point of the QUBO satisfies the rows. */
bool recovered_allows(const recovered_model *r, const uint64_t *x, bool *allowed, error *err);

#endif
