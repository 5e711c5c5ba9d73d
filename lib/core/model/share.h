/* The shares of a split proof. Each has the whole model and some of the open nodes. */
#ifndef MODEL_SHARE_H
#define MODEL_SHARE_H

#include "core/model/rounding.h"

enum { MAX_SHARES = 100000 };

/* Nothing in a share beats its bound or, if it is finished, a solution of its value. */
typedef struct {
    double value; /* NaN if there is no solution yet */
    objective_bound bound;
    bool finished;
} share_progress;

/* Share `index`, from 1. */
bool share_add(record_list *records, span split, int64_t index, int64_t count,
               share_progress progress, error *err);

/* Rewrites the record, and keeps the fields that we do not know. */
bool share_update(record *share, share_progress progress, error *err);

/* Of the split that has come furthest. */
typedef struct {
    int64_t count; /* 0 if the problem has no share records */
    int64_t present, finished;
    bool complete;         /* every share is present */
    objective_bound bound; /* over those that are */
} split_state;

bool shares_assess(const problem *p, split_state *state, error *err);

#endif
