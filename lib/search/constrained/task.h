/* What is asked of a constrained search, and what it answers. */
#ifndef CONSTRAINED_TASK_H
#define CONSTRAINED_TASK_H

#include "core/model/constrained.h"
#include "search/tabu/score_goal.h"

typedef struct {
    const constrained_model *model;
    /* On landscapes of the model's variables; NULL for the best points. */
    const score_goal *score_goal;
    size_t count;
    int32_t distance;
    const struct bit_encoding *encoding; /* by which distances count, or NULL */
    double stop_at;                      /* with no goal: a value that is good enough, or NaN */
    const point_list *starts;            /* feasible or not, the most promising first */
    bool local;                          /* only walk on from each start, once */
    bool until_agreed;                   /* with no goal, stop once independent restarts agree */
} constrained_task;

typedef struct {
    point_list found; /* feasible; with no goal, best first */
    /* One point: the feasible one nearest to a goal, or else the nearest to being feasible. */
    point_list closest;
    bool any_feasible;
    int64_t restarts, hits; /* those that ended, and those of them at the best score */
    bool exhaustive;        /* every point was looked at */
} constrained_outcome;

#endif
