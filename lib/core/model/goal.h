/* A goal in values: what meets it, its default tolerance, and what rules it out. All three follow
 * the goal and the user's objective alone. */
#ifndef MODEL_GOAL_H
#define MODEL_GOAL_H

#include "core/model/grid.h"
#include "core/model/problem.h"

/* What a goal asks of one objective. */
typedef struct {
    size_t objective;
    double lower, upper, tolerance;
} goal_limits;

/* False if the goal record names no objective of the problem. */
bool goal_of_record(const problem *p, const record *r, goal_limits *g);

static inline bool goal_holds(const goal_limits *g, double value)
{
    return value >= g->lower - g->tolerance && value <= g->upper + g->tolerance;
}

/* The decimal places that write every coefficient, however large, or -1. */
int32_t form_places(const form *f);

/* The same, but -1 too if the last place is so fine that a search can hardly hit it. */
int32_t goal_places(const form *f);

/* 0 for whole numbers, and at most a millionth of the goal or of the smallest coefficient. */
double goal_default_tolerance(const form *f, double lower, double upper);

/* The values of the first objective that are as good as this one, for --stop-at. */
goal_limits goal_of_stop(const problem *p, double stop_at);

/* It is empty if low > high. */
typedef struct {
    int64_t low, high;
} score_range;

/* The scores of all points that can meet the goal, on the grid of a form whose values lie within
 * `rounding` of the objective's. On a coarse grid, other points have such scores too. */
score_range goal_scores(const goal_limits *g, const grid *on, double offset, double rounding);

typedef enum {
    OBSTACLE_NONE,
    OBSTACLE_DIVISOR, /* values come in steps, and none falls on the goal */
    OBSTACLE_RANGE,   /* the goal lies beyond the sum of all positive or all negative terms */
} obstacle;

/* The values of the field "ruled-out". */
extern const char *const obstacle_names[];

obstacle goal_obstacle(const problem *p, const goal_limits *g);

#endif
