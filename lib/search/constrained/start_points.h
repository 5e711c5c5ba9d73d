/* Where each walk starts: at a given point, from scratch, or at a blend of two good points. */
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

/* `best` is the best point so far, feasible or not. */
void starts_choose(start_chooser *c, const uint64_t *best, uint64_t *start, rng *r);

/* Learns from a walk that has ended. `met_more` if it has added a point on the goal. */
bool starts_learn(start_chooser *c, const walk_results *walk, bool met_more, error *err);

#endif
