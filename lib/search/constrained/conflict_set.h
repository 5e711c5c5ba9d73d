/* A set of variables that may hold conflicts, with a weight on every conflict of the model. */
#ifndef CONSTRAINED_CONFLICT_SET_H
#define CONSTRAINED_CONFLICT_SET_H

#include "search/structure/conflict_graph.h"
#include "search/tabu/kernels.h"

typedef struct {
    int32_t ends[2];
    int32_t weights[2]; /* where its weight stands, in the row of either end */
} broken_conflict;

typedef struct __attribute__((aligned(64))) {
    conflict_graph graph; /* borrowed */
    int32_t n, padded;
    bool dense; /* the weights are n padded rows, with 0 for no conflict, or else one per arc */
    int16_t *weight; /* at both of its ends */
    int64_t total_weight;

    uint64_t *x;
    int32_t *cost; /* for each variable, the weight of its conflicts with the set */
    bool
        *disturbed; /* for each member, whether a conflict of it has come or gone since it joined */
    broken_conflict *broken;
    int32_t broken_count;
} conflict_set;

/* Free it even after a failure. */
bool conflict_set_init(conflict_set *s, const conflict_graph *g, int32_t n, error *err);
void conflict_set_free(conflict_set *s);

/* Empties the set, and gives all conflicts the weight 1. */
void conflict_set_reset(conflict_set *s);

void conflict_set_add(conflict_set *s, int32_t i);
void conflict_set_drop(conflict_set *s, int32_t i);

/* Adds 1 to the weight of each conflict in the set. Old weights fade once they have grown large. */
void conflict_set_raise(conflict_set *s);

#endif
