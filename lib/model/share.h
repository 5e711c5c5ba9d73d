/* The shares of a split proof. Each has the whole model and some of the open nodes. */
#ifndef MODEL_SHARE_H
#define MODEL_SHARE_H

#include "model/problem.h"

enum { MAX_SHARES = 100000 };

/* Share `index`, from 1, before any work on it. A value is NaN if there is no solution yet. */
record share_record(uint64_t split, int32_t index, int32_t count, double value, double bound);

/* Notes that nothing in the share beats `bound` or, if it is finished, a solution of `value`. */
bool share_update(record *share, double value, double bound, bool finished, error *err);

/* Removes the records from which a proof could be resumed. */
void open_nodes_remove(problem *p);

/* Of the split that has come furthest. */
typedef struct {
    int64_t count; /* 0 if the problem has no share records */
    int64_t present, finished;
    bool complete; /* every share is present */
    double bound;  /* over those that are */
} split_state;

bool shares_assess(const problem *p, split_state *state, error *err);

#endif
