/* The search for feasible points of a constrained model: the best ones, or those on a goal. */
#ifndef CONSTRAINED_CONSTRAINED_SEARCH_H
#define CONSTRAINED_CONSTRAINED_SEARCH_H

#include "core/model/constrained.h"
#include "search/tabu/budget.h"
#include "search/tabu/score_goal.h"

typedef struct {
    const factored_model *model;
    const aim *aim; /* on landscapes of the model's variables; NULL for the best points */
    size_t count;
    int32_t distance;
    double stop_at;           /* with no goal: a value that is good enough, or NaN */
    const point_list *starts; /* feasible or not, the most promising first */
    bool local;               /* only walk on from each start, once */
} hunt_task;

typedef struct {
    point_list found; /* feasible; with no goal, best first */
    /* One point: the feasible one nearest to a goal, or else the nearest to being feasible. */
    point_list closest;
    bool any_feasible;
    bool exhaustive; /* every point was looked at */
} hunt_outcome;

/* The moves that suit the model's size and the count. */
int64_t hunt_default_moves(const hunt_task *task);

/* Free the outcome even after a failure. */
bool hunt(const hunt_task *task, effort *e, hunt_outcome *outcome, error *err);
void hunt_outcome_free(hunt_outcome *outcome);

#endif
