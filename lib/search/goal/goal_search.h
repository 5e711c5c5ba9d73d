/* The search for many points that meet a goal. */
#ifndef GOAL_GOAL_SEARCH_H
#define GOAL_GOAL_SEARCH_H

#include "core/model/points.h"
#include "search/tabu/budget.h"
#include "search/tabu/score_goal.h"

typedef struct {
    const aim *aim;
    size_t count;
    int32_t distance;
    bool textbook;
    /* A goal near an optimum calls for the optimiser. If this is set, that has a default budget of
     * its own, since its moves are of another kind. */
    bool own_optimiser_budget;
    const point_list *starts;
} seek_task;

typedef struct {
    point_list met;
    point_list closest; /* the one point that came nearest */
    bool exhaustive;    /* every point was looked at */
} seek_outcome;

/* The moves that suit the model's size and the count. */
int64_t seek_default_moves(const seek_task *task);

/* The caller frees both lists, even after a failure. */
bool seek(const seek_task *task, effort *e, seek_outcome *outcome, error *err);

#endif
