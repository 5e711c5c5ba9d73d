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
} harvest;

static inline bool harvest_is_over(const harvest *h)
{
    return h->failed || h->met.count >= h->wanted;
}

/* `count`, or fewer if so many could not be evaluated within the time limit. */
size_t harvest_affordable(const aim *a, size_t count, const effort *e);

/* Takes note of the point at which the walkers stand. True if it is the closest so far. */
bool harvest_consider(harvest *h, const aim *a, const walker *walkers);

/* Takes in the points that a part of the work has found, and its closest one if that is closer. */
void harvest_absorb(harvest *h, const aim *a, const harvest *part);

/* Tells the user how far it has come. */
void harvest_show(const harvest *h, const effort *e);

/* Walks until the harvest or the job is over, or it stalls. `locked` variables are tabu throughout.
 */
void chain_walk(const aim *a, walker *walkers, int32_t locked, stint *job, harvest *h);

/* Algorithm 1 of Verma and Lewis: always the flip that is not tabu and has the least achievement
 * function, which for an interval is the one that ends nearest to its middle. */
void chain_walk_textbook(const aim *a, walker *walkers, stint *job, harvest *h);

#endif
