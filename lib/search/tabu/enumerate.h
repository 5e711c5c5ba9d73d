/* Visits every point of a small model by single flips, in Gray code. */
#ifndef TABU_ENUMERATE_H
#define TABU_ENUMERATE_H

#include "core/base/threshold.h"
#include "search/tabu/budget.h"
#include "search/tabu/walker.h"

static inline bool enumeration_fits(int32_t n, int64_t moves)
{
    return n <= threshold(SEARCH_ENUMERATION) && (INT64_C(1) << n) - 1 <= moves;
}

/* Moves the walkers together to a point not yet seen. The job must allow for all of them. */
static inline bool enumerate_next(walker *walkers, int32_t count, job_budget *job)
{
    /* The first points are seen whatever the clock says, so a tiny model always gets its answer. */
    if (job->used + 1 >= INT64_C(1) << walkers->land->n || (job->used > 0 && !job_continues(job)))
        return false;
    const int32_t i = __builtin_ctzll((uint64_t)++job->used);
    for (int32_t k = 0; k < count; k++)
        walker_flip(&walkers[k], i);
    return true;
}

#endif
