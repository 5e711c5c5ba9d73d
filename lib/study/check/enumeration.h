/* Looks at every point of a small model, with code that no search shares. */
#ifndef CHECK_ENUMERATION_H
#define CHECK_ENUMERATION_H

#include "core/model/goal.h"
#include "core/model/working.h"

/* No search of ours enumerates more variables, or has a goal with more parts. */
enum { MOST_ENUMERATED = 20, MOST_GOAL_PARTS = 16 };

typedef struct {
    bool done;    /* set by enumerate_best(), so a zeroed value says that it has not run */
    double value; /* of the feasible point that is best on the grid, or NaN if there is none */
    double loss;  /* the most by which the grid can have made that miss the optimum */
} enumerated_best;

/* The first `fixings` fix records must leave at most MOST_ENUMERATED variables. */
bool enumerate_best(const problem *p, size_t fixings, enumerated_best *best, error *err);

/* Returns whether to go on. */
typedef bool (*point_visitor)(void *context, const uint64_t *x);

/* Visits each feasible point that meets all parts of a goal. Neither limit above may be passed. */
void enumerate_goal(const problem *p, const goal_limits *parts, size_t count, point_visitor visit,
                    void *context);

#endif
