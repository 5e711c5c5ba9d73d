/* The search for feasible points of a constrained model: the best ones, or those on a goal. */
#ifndef CONSTRAINED_CONSTRAINED_SEARCH_H
#define CONSTRAINED_CONSTRAINED_SEARCH_H

#include "core/model/constrained.h"
#include "search/tabu/budget.h"
#include "search/tabu/score_goal.h"

typedef struct {
    const constrained_model *model;
    const score_goal
        *score_goal; /* on landscapes of the model's variables; NULL for the best points */
    size_t count;
    int32_t distance;
    double stop_at;           /* with no goal: a value that is good enough, or NaN */
    const point_list *starts; /* feasible or not, the most promising first */
    bool local;               /* only walk on from each start, once */
} constrained_task;

typedef struct {
    point_list found; /* feasible; with no goal, best first */
    /* One point: the feasible one nearest to a goal, or else the nearest to being feasible. */
    point_list closest;
    bool any_feasible;
    bool exhaustive; /* every point was looked at */
} constrained_outcome;

/* The moves that suit the model's size and the count. */
int64_t constrained_default_moves(const constrained_task *task);

/* Free the outcome even after a failure. */
bool constrained_search(const constrained_task *task, search_budget *budget,
                        constrained_outcome *outcome, error *err);
void constrained_outcome_free(constrained_outcome *outcome);

#endif
