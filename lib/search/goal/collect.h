/* Collects the user's points that meet one goal, by as many searches as that takes. */
#ifndef GOAL_COLLECT_H
#define GOAL_COLLECT_H

#include "search/goal/goal_search.h"
#include "search/goal/posed_goal.h"

/* `rows` has none unless the search follows them. `total` starts as two empty lists of the user's
 * points, which the caller frees even after a failure. */
bool goal_collect(search_run *s, const posed_goal *g, const objective_layout *laid_out,
                  const constrained_model *rows, search_budget *budget, goal_search_outcome *total,
                  error *err);

#endif
