#include "search/tabu/goal_walk.h"

#include "core/model/evaluate.h"
#include "search/tabu/tabu.h"

#include <math.h>

/* A tenure that varies breaks the cycles that a fixed one falls into. */
static const tenure_range GOAL_TENURE = {10, 10};

/* A walk that gets no closer and finds nothing new for this long had better start afresh. */
static int64_t patience_for(int32_t n)
{
    return 2000 + min64(2 * (int64_t)n, 20000);
}

/* Points can be found far faster than their values are summed from the terms. That may take this
 * fraction of the time left, and so many seconds in any case. */
#define EVALUATION_FRACTION 0.5
#define FREE_SECONDS 0.05

size_t goal_pool_affordable(const score_goal *a, size_t count, const search_budget *budget)
{
    if (count == 1 || !monitor_has_deadline(&budget->watch))
        return count;
    double each = 0;
    for (int32_t k = 0; k < a->count; k++)
        each += form_values_seconds(a->criteria[k].function, a->criteria[k].land->n);
    const double left = fmax(0, budget->watch.deadline - clock_seconds());
    return (size_t)fmin((double)count, 1 + (FREE_SECONDS + EVALUATION_FRACTION * left) / each);
}

static void goal_pool_add(goal_pool *h, const uint64_t *x)
{
    bool added = false;
    if (!goal_pool_is_over(h))
        h->failed = !points_add_apart(&h->met, x, h->distance, &added, &h->err);
}

/* Returns whether the point is the closest so far, and leaves copying it to the caller. */
static bool note(goal_pool *h, const score_goal *a, const walker *walkers)
{
    h->seen_below |= walkers->score <= a->criteria[0].scores.high;
    h->seen_above |= walkers->score >= a->criteria[0].scores.low;
    if (score_goal_is_met(a, walkers))
        goal_pool_add(h, walkers->x);
    deviation d;
    score_goal_measure(a, walkers, &d);
    if (h->seen_any && !score_goal_prefers(a, &d, &h->shortfall))
        return false;
    h->seen_any = true;
    memcpy(h->shortfall.parts, d.parts, (size_t)a->count * sizeof *d.parts);
    return true;
}

bool goal_pool_consider(goal_pool *h, const score_goal *a, const walker *walkers)
{
    const bool closest = note(h, a, walkers);
    if (closest)
        bits_copy(h->closest, walkers->x, h->met.n);
    return closest;
}

void goal_pool_absorb(goal_pool *h, const score_goal *a, const goal_pool *part)
{
    if (part->failed) {
        h->failed = true;
        h->err = part->err;
    }
    for (size_t k = 0; k < part->met.count; k++)
        goal_pool_add(h, points_at(&part->met, k));
    if (part->seen_any &&
        (!h->seen_any || score_goal_prefers(a, &part->shortfall, &h->shortfall))) {
        h->seen_any = true;
        h->shortfall = part->shortfall;
        bits_copy(h->closest, part->closest, h->met.n);
    }
}

void goal_pool_show(const goal_pool *h, const search_budget *budget)
{
    monitor_show(&budget->watch, "%zu of %zu solutions after %.3g moves", h->met.count, h->wanted,
                 (double)budget->moves);
}

typedef enum { TIES_AT_RANDOM, TIES_TO_LOWEST } tie_rule;

/* Steers by one goal and collects by another. */
static void walk(const score_goal *steer, const score_goal *a, walker *walkers, int32_t locked,
                 tie_rule rule, job_budget *job, goal_pool *h)
{
    const bool varied = rule == TIES_AT_RANDOM;
    const scalarisation guide = score_goal_scalarise(steer, &job->random);
    tabu_list list;
    tabu_start(&list, job, GOAL_TENURE, h->met.n - locked);
    job_pace(job, (double)h->met.n * a->count);
    /* An approach is closest at every step, so the point is copied only once it has been left. */
    bool unsaved = note(h, a, walkers);
    const int64_t patience = varied ? patience_for(h->met.n) : MOVES_UNLIMITED;
    int64_t deadline = job->used + patience;
    while (!goal_pool_is_over(h) && job->used < deadline && job_continues(job)) {
        const size_t found = h->met.count;
        job->used++;
        const int32_t i = score_goal_pick(steer, &guide, walkers,
                                          walker_window(walkers, varied ? &job->random : NULL));
        tabu_note(&list, walkers, i, &job->random);
        if (i < 0)
            continue;
        for (int32_t k = 0; k < a->count; k++)
            walker_flip(&walkers[k], i);
        const bool closest = note(h, a, walkers);
        if (unsaved && !closest) {
            bits_copy(h->closest, walkers->x, h->met.n);
            bits_flip(h->closest, i);
        }
        unsaved = closest;
        if (closest || h->met.count > found)
            deadline = job->used + patience;
    }
    if (unsaved)
        bits_copy(h->closest, walkers->x, h->met.n);
    tabu_release_all(&list, walkers);
}

void goal_walk(const score_goal *a, walker *walkers, int32_t locked, job_budget *job, goal_pool *h)
{
    walk(a, a, walkers, locked, TIES_AT_RANDOM, job, h);
}

void goal_walk_textbook(const score_goal *a, walker *walkers, job_budget *job, goal_pool *h)
{
    score_goal middles = *a;
    for (int32_t k = 0; k < a->count; k++) {
        const int64_t sum = a->criteria[k].scores.low + a->criteria[k].scores.high;
        middles.criteria[k].scores = (band){sum >> 1, sum - (sum >> 1)};
    }
    walk(&middles, a, walkers, 0, TIES_TO_LOWEST, job, h);
}
