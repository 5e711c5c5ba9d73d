/* Runs DCA from many starts, rounds where each ends, and descends from there by single flips. */
#ifndef CONTINUOUS_STARTS_H
#define CONTINUOUS_STARTS_H

#include "search/continuous/dca.h"

typedef struct {
    const constrained_model *model;
    dca_plan plan;
    size_t count;         /* of points to keep */
    const uint64_t *warm; /* may be NULL */
} starts_task;

typedef struct {
    /* Best first. With rows there is no descent, and these are the ends of the first starts. */
    point_list points;
    point_list rounded; /* the best feasible point before its descent, if there is one */
} starts_outcome;

/* Each start counts as one of the budget's moves. The caller frees both lists, even on failure.
 * They are empty if the time runs out before the first start. */
bool run_starts(const starts_task *task, search_budget *budget, starts_outcome *outcome,
                error *err);

#endif
