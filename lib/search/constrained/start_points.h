/* Where each walk starts: at a given point, from scratch, or at a blend of two good points. The
 * walks between two resets of those points are one restart, and restarts are independent. */
#ifndef CONSTRAINED_START_POINTS_H
#define CONSTRAINED_START_POINTS_H

#include "search/constrained/results.h"

typedef struct {
    const row_workers *workers;
    pool elite;
    int64_t chosen; /* starts so far */
    int64_t stale;  /* walks since the last that brought something new */
} start_chooser;

start_chooser starts_begin(const row_workers *workers);
void starts_free(start_chooser *c);

/* `all` has what the walks so far have found. */
void starts_choose(start_chooser *c, const walk_state *all, uint64_t *start, rng *r);

/* Learns from a walk of this restart that has ended. `met_more` if it has added a point on the
 * goal. Sets `success`, from 0 to 1, to how much the walk has helped. */
bool starts_learn(start_chooser *c, const walk_results *walk, bool met_more, double *success,
                  error *err);

/* Whether this restart, counted from 0, has stopped improving, with so many methods at work. */
bool starts_are_stale(const start_chooser *c, int64_t restart, int32_t methods);

/* The best score of this restart, or INT64_MIN. */
int64_t starts_best_score(const start_chooser *c);

void starts_restart(start_chooser *c);

#endif
