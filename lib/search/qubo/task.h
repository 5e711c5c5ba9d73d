/* What is asked of qubo_search(), and what it answers. */
#ifndef QUBO_TASK_H
#define QUBO_TASK_H

#include "search/anneal/optimise.h"
#include "search/structure/recover.h"

typedef enum {
    EFFORT_DESCENT, /* one walk on the recovered rows from each start, and a descent by flips */
    EFFORT_GIVEN,   /* all of the budget */
    EFFORT_USUAL,   /* `scale` times each method's default, within the budget */
    EFFORT_TRUSTED, /* the same, and then more until restarts agree */
} qubo_effort;

typedef struct {
    optimise_task qubo;
    const recovered_model *recovered; /* may be NULL, or have no rows */
    bool flips_only;                  /* neither repairs nor enumeration */
    qubo_effort effort;
    double scale;
    /* The search on rows looks for so many points, so far apart. */
    size_t count;
    int32_t distance;
} qubo_task;

typedef struct {
    /* Independent restarts, or 0 if more would be of no use, and those that ended at the best
     * value. */
    int64_t restarts, hits;
    bool exhaustive; /* every point was looked at */
} qubo_outcome;

#endif
