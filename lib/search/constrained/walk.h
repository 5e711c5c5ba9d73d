/* One tabu walk over a constrained model. It crosses the rows' limits freely, and keeps only the
 * feasible points that it passes. */
#ifndef CONSTRAINED_WALK_H
#define CONSTRAINED_WALK_H

#include "search/constrained/activities.h"
#include "search/tabu/goal_walk.h"
#include "search/tabu/shortlist.h"

/* A thread's equipment. */
typedef struct __attribute__((aligned(64))) {
    walker walkers[MAX_CRITERIA]; /* one for each criterion of a goal, or else one */
    int32_t walker_count;
    ledger ledger;
    float *progress; /* room for a number for each variable, for a goal on several objectives */
} rover;

/* Every walker and the ledger follow. */
void rover_flip(rover *r, int32_t i);
void rover_move_to(rover *r, const uint64_t *x, const row_weights *weights);

/* What a walk looks for, and what it has found. */
typedef struct {
    const aim *aim;  /* NULL for the best score */
    harvest *finds;  /* for a goal */
    shortlist *list; /* without one: NULL, or sees every feasible point */
    int64_t stop_at;
    int64_t patience; /* give up after so many moves without progress */

    /* The best feasible point. While there is none, its score is INT64_MIN, and it is the point
     * with the least excess, in the rows' units. */
    scored_point best;
    double excess;
    bool unsaved; /* the rover stands on that point, and it has yet to be copied */
} quest;

/* Takes note of the rover's point, to which the flip of variable i (or -1) has just led. True if it
 * is progress. */
bool quest_note(quest *q, const rover *r, int32_t i);

/* Saves the best point, before the rover moves other than by a noted flip. */
void quest_settle(quest *q, const rover *r);

static inline bool quest_is_over(const quest *q)
{
    return q->aim != NULL ? harvest_is_over(q->finds) : q->best.score >= q->stop_at;
}

/* Raises the weights of the rows that it breaks, and lowers all while it breaks none. */
void walk_with_tolls(rover *r, quest *q, stint *job);

/* Whether the model's only row limits the number of variables that are on. */
bool is_cardinality_model(const factored_model *m);

/* For such a model and no goal: a step past a limit is followed by the best step back, which the
 * plain search's kernels can pick. */
void walk_with_count(rover *r, quest *q, stint *job);

#endif
