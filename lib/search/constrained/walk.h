/* A point that moves over a constrained model, and the feasible points that it has passed. */
#ifndef CONSTRAINED_WALK_H
#define CONSTRAINED_WALK_H

#include "search/constrained/activities.h"
#include "search/structure/conform.h"
#include "search/tabu/goal_walk.h"
#include "search/tabu/shortlist.h"

/* A thread's walkers and row activities. */
typedef struct __attribute__((aligned(64))) {
    walker walkers[MAX_CRITERIA]; /* one for each criterion of a goal, or else one */
    int32_t walker_count;
    row_activities rows;
    assignment assignment; /* up to date in the walks that keep the structure */
    float *progress; /* room for a number for each variable, for a goal on several objectives */
} row_walker;

/* Every walker and the activities follow. */
void row_walker_flip(row_walker *r, int32_t i);
/* The same, but the penalty deltas go stale. */
void row_walker_count_flip(row_walker *r, int32_t i);
void row_walker_move_to(row_walker *r, const uint64_t *x, const row_weights *weights);

/* What a walk looks for, and what it has found. */
typedef struct {
    const score_goal *goal; /* NULL for the best score */
    goal_pool *finds;       /* for a goal */
    shortlist *list;        /* without one: NULL, or sees every feasible point */
    int64_t stop_at;
    int64_t patience; /* give up after so many moves without progress */

    /* The best feasible point. While there is none, its score is INT64_MIN, and it is the point
     * with the least excess, in the rows' units. */
    scored_point best;
    double excess;
    bool unsaved; /* the walker stands on that point, and it has yet to be copied */
} walk_state;

/* Takes note of the walker's point, to which the flip of variable i (or -1) has just led. True if
 * it is progress. */
bool walk_note(walk_state *state, const row_walker *r, int32_t i);

/* Saves the best point, before the walker moves other than by a noted flip. */
void walk_save_best(walk_state *state, const row_walker *r);

/* Both of those, after a move of several flips. */
bool walk_note_point(walk_state *state, const row_walker *r);

static inline bool walk_was_feasible(const walk_state *state)
{
    return state->best.score != INT64_MIN;
}

static inline bool walk_is_over(const walk_state *state)
{
    return state->goal != NULL ? goal_pool_is_over(state->finds)
                               : state->best.score >= state->stop_at;
}

#endif
