/* The search for many points that meet a goal. */
#ifndef GOAL_GOAL_SEARCH_H
#define GOAL_GOAL_SEARCH_H

#include "core/model/points.h"
#include "search/tabu/budget.h"
#include "search/tabu/score_goal.h"

typedef struct {
    const score_goal *score_goal;
    size_t count;
    int32_t distance;
    const struct bit_encoding *encoding; /* by which distances count, or NULL */
    bool textbook;
    /* A goal near an optimum calls for the optimiser. If this is set, that has a default budget of
     * its own, since its moves are of another kind. */
    bool own_optimiser_budget;
    const point_list *starts;
} goal_search_task;

typedef struct {
    point_list met;
    point_list closest; /* the one point that came nearest */
    bool exhaustive;    /* every point was looked at */
} goal_search_outcome;

/* The moves that suit the model's size and the count. */
int64_t goal_search_default_moves(const goal_search_task *task);

/* The caller frees both lists, even after a failure. */
bool goal_search(const goal_search_task *task, search_budget *budget, goal_search_outcome *outcome,
                 error *err);

#endif
