/* From a goal as the user wrote it to values and scores of one objective. */
#ifndef GOAL_RESOLVE_H
#define GOAL_RESOLVE_H

#include "goal/request.h"

typedef enum {
    OBSTACLE_NONE,
    OBSTACLE_DIVISOR, /* values come in steps, and none falls on the goal */
    OBSTACLE_RANGE,   /* the goal lies beyond the sum of all positive or all negative terms */
} obstacle;

typedef struct {
    int32_t objective;
    double lower, upper, tolerance;
    obstacle obstacle;
    criterion criterion;
} goal_part;

/* `best_known` may be NaN if the range has no percentage. */
goal_part goal_resolve(const goal_range *range, double best_known, double tolerance, const form *f,
                       const landscape *land);

static inline bool goal_part_holds(const goal_part *part, double value)
{
    return value >= part->lower - part->tolerance && value <= part->upper + part->tolerance;
}

#endif
