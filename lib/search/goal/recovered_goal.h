/* The part of a goal search that follows the rows recovered from a QUBO. */
#ifndef GOAL_RECOVERED_GOAL_H
#define GOAL_RECOVERED_GOAL_H

#include "search/goal/posed_goal.h"

/* Puts before `starts` the points that satisfy the layout's recovered rows and meet the goal, at
 * most `count`, and some that come near. They are in the layout's variables. The goal has one part.
 */
bool find_recovered_starts(const search_run *s, const posed_goal *g,
                           const objective_layout *laid_out, size_t count, search_budget *budget,
                           point_list *starts, error *err);

#endif
