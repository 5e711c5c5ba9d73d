/* How long each walk of a search is, and when the search has done enough. */
#ifndef CONSTRAINED_EFFORT_H
#define CONSTRAINED_EFFORT_H

#include "search/constrained/method.h"
#include "search/constrained/results.h"

/* What the walks that have ended amount to. */
typedef struct {
    int64_t walks, moves;
    int64_t allowed;       /* moves, for the whole search */
    int64_t moves_to_best; /* made when the wanted points last improved */
    int64_t learner_moves;
    int64_t restarts, hits; /* those that have ended, and those of them at the best score */
} effort_tally;

/* The length of a walk_job. `alone` if each walk is a restart of its own. */
int64_t effort_length(const effort_tally *t, bool alone);

/* The most moves for a walk that will have these results. */
int64_t effort_for_walk(const effort_tally *t, const walk_results *walk, walk_pace pace,
                        int64_t length, rng *r);

/* The moves for the clause learner's next job, or 0 if it is not its turn. */
int64_t effort_for_learner(const effort_tally *t);

/* Whether so many restarts agree that a better score is unlikely. */
bool effort_is_enough(const effort_tally *t);

#endif
