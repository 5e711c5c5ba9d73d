/* What the search for a goal leaves in the stream. */
#ifndef GOAL_GOAL_RECORDS_H
#define GOAL_GOAL_RECORDS_H

#include "search/goal/goal_search.h"
#include "search/goal/posed_goal.h"

/* Adds the solutions, which are in the user's variables, and the goal's records. */
bool goal_add_outcome(search_run *s, posed_goal *g, const goal_search_outcome *outcome, error *err);

/* The same for a goal of one part that an obstacle rules out, with a notice of why. */
bool goal_add_ruled_out(search_run *s, const posed_goal *g, error *err);

#endif
