/* A goal as it is posed to a search: its limits in the user's values, and in a landscape's scores.
 */
#ifndef GOAL_POSED_GOAL_H
#define GOAL_POSED_GOAL_H

#include "core/model/goal.h"
#include "search/goal/search_run.h"
#include "search/structure/recover.h"

/* One objective, laid out when a goal first needs it. Starts zeroed. */
typedef struct {
    working_model model;
    landscape land;
    recovered_model recovered; /* it has rows only for goals of one part */
    bool built;
} objective_layout;

typedef struct {
    int64_t id;
    goal_limits parts[MAX_CRITERIA];
    obstacle obstacles[MAX_CRITERIA];
    score_goal score_goal;
    int64_t moves;
    size_t found;
} posed_goal;

/* Poses the request's goal number `which`, from 0. There is a layout for each objective, and the
 * goal refers to them. It can be cancelled. */
bool goal_pose(const search_run *s, int32_t which, objective_layout *layouts, posed_goal *g,
               error *err);

bool posed_goal_is_met(const posed_goal *g, const objective_values *a, size_t point);

#endif
