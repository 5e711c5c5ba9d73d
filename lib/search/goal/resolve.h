/* From a goal as the user wrote it to values of one objective. */
#ifndef GOAL_RESOLVE_H
#define GOAL_RESOLVE_H

#include "core/model/goal.h"
#include "search/goal/request.h"

/* `best_known` may be NaN if the range has no percentage, and `tolerance` for the default. */
goal_limits goal_resolve(const problem *p, size_t which, const goal_range *range, double best_known,
                         double tolerance);

#endif
