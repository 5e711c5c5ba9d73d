/* One tabu walk towards a goal, which collects the points that meet it. */
#ifndef TABU_GOAL_WALK_H
#define TABU_GOAL_WALK_H

#include "core/model/points.h"
#include "search/tabu/budget.h"
#include "search/tabu/score_goal.h"

/* What has been found for a goal. */
typedef struct {
    point_list met; /* distinct, and `distance` apart */
    int32_t distance;
    size_t wanted;
    uint64_t *closest;   /* room for a point, owned by someone else */
    deviation shortfall; /* of that point */
    bool seen_any;
    bool seen_below, seen_above; /* the first criterion's band */
    bool failed;
    error err;
} goal_pool;

static inline bool goal_pool_is_over(const goal_pool *h)
{
    return h->failed || h->met.count >= h->wanted;
}

/* `count`, or fewer if so many could not be evaluated within the time limit. */
size_t goal_pool_affordable(const score_goal *a, size_t count, const search_budget *budget);

/* Takes note of the point at which the walkers stand. True if it is the closest so far. */
bool goal_pool_consider(goal_pool *h, const score_goal *a, const walker *walkers);

/* Takes in the points that a part of the work has found, and its closest one if that is closer. */
void goal_pool_absorb(goal_pool *h, const score_goal *a, const goal_pool *part);

/* Tells the user how far it has come. */
void goal_pool_show(const goal_pool *h, const search_budget *budget);

/* Walks until the goal pool or the job is over, or it stalls. `locked` variables are tabu
 * throughout.
 */
void goal_walk(const score_goal *a, walker *walkers, int32_t locked, job_budget *job, goal_pool *h);

/* Algorithm 1 of Verma and Lewis: always the flip that is not tabu and has the least achievement
 * function, which for an interval is the one that ends nearest to its middle. */
void goal_walk_textbook(const score_goal *a, walker *walkers, job_budget *job, goal_pool *h);

#endif
