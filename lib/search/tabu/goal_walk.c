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
 * share of the time left, and so many seconds in any case. */
#define EVALUATION_SHARE 0.5
#define FREE_SECONDS 0.05

size_t harvest_affordable(const aim *a, size_t count, const effort *e)
{
    if (count == 1 || !monitor_has_deadline(&e->watch))
        return count;
    double each = 0;
    for (int32_t k = 0; k < a->count; k++)
        each += form_values_seconds(a->criteria[k].function, a->criteria[k].land->n);
    const double left = fmax(0, e->watch.deadline - clock_seconds());
    return (size_t)fmin((double)count, 1 + (FREE_SECONDS + EVALUATION_SHARE * left) / each);
}

static void harvest_add(harvest *h, const uint64_t *x)
{
    bool added = false;
    if (!harvest_is_over(h))
        h->failed = !points_add_apart(&h->met, x, h->distance, &added, &h->err);
}

/* Returns whether the point is the closest so far, and leaves copying it to the caller. */
static bool note(harvest *h, const aim *a, const walker *walkers)
{
    h->seen_below |= walkers->score <= a->criteria[0].scores.high;
    h->seen_above |= walkers->score >= a->criteria[0].scores.low;
    if (aim_is_met(a, walkers))
        harvest_add(h, walkers->x);
    deviation d;
    aim_measure(a, walkers, &d);
    if (h->seen_any && !aim_prefers(a, &d, &h->shortfall))
        return false;
    h->seen_any = true;
    memcpy(h->shortfall.parts, d.parts, (size_t)a->count * sizeof *d.parts);
    return true;
}

bool harvest_consider(harvest *h, const aim *a, const walker *walkers)
{
    const bool closest = note(h, a, walkers);
    if (closest)
        bits_copy(h->closest, walkers->x, h->met.n);
    return closest;
}

void harvest_absorb(harvest *h, const aim *a, const harvest *part)
{
    if (part->failed) {
        h->failed = true;
        h->err = part->err;
    }
    for (size_t k = 0; k < part->met.count; k++)
        harvest_add(h, points_at(&part->met, k));
    if (part->seen_any && (!h->seen_any || aim_prefers(a, &part->shortfall, &h->shortfall))) {
        h->seen_any = true;
        h->shortfall = part->shortfall;
        bits_copy(h->closest, part->closest, h->met.n);
    }
}

void harvest_show(const harvest *h, const effort *e)
{
    monitor_show(&e->watch, "%zu of %zu solutions after %.3g moves", h->met.count, h->wanted,
                 (double)e->moves);
}

typedef enum { TIES_AT_RANDOM, TIES_TO_LOWEST } tie_rule;

/* Steers by one aim and collects by another. */
static void walk(const aim *steer, const aim *a, walker *walkers, int32_t locked, tie_rule rule,
                 stint *job, harvest *h)
{
    const bool varied = rule == TIES_AT_RANDOM;
    const compass guide = aim_compass(steer, &job->random);
    tabu_list list;
    tabu_start(&list, job, GOAL_TENURE, h->met.n - locked);
    stint_pace(job, (double)h->met.n * a->count);
    /* An approach is closest at every step, so the point is copied only once it has been left. */
    bool unsaved = note(h, a, walkers);
    const int64_t patience = varied ? patience_for(h->met.n) : MOVES_UNLIMITED;
    int64_t deadline = job->used + patience;
    while (!harvest_is_over(h) && job->used < deadline && stint_continues(job)) {
        const size_t found = h->met.count;
        job->used++;
        const int32_t i =
            aim_pick(steer, &guide, walkers, walker_window(walkers, varied ? &job->random : NULL));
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

void chain_walk(const aim *a, walker *walkers, int32_t locked, stint *job, harvest *h)
{
    walk(a, a, walkers, locked, TIES_AT_RANDOM, job, h);
}

void chain_walk_textbook(const aim *a, walker *walkers, stint *job, harvest *h)
{
    aim middles = *a;
    for (int32_t k = 0; k < a->count; k++) {
        const int64_t sum = a->criteria[k].scores.low + a->criteria[k].scores.high;
        middles.criteria[k].scores = (band){sum >> 1, sum - (sum >> 1)};
    }
    walk(&middles, a, walkers, 0, TIES_TO_LOWEST, job, h);
}
