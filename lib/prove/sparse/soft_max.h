/* A smooth stand-in for the maximum over a bucket tree, which only proposes weights. Each choice
 * between two values that differ by less than some temperatures is blended, as in the
 * differentiable dynamic programming of Mensch and Blondel. Clear choices stay exact, so few
 * entries have any probability, and no exponential can overflow. It gives the same bits on every
 * machine. */
#ifndef SPARSE_SOFT_MAX_H
#define SPARSE_SOFT_MAX_H

#include "prove/sparse/buckets.h"

/* Starts zeroed, and serves any number of trees in turn. */
typedef struct {
    float *tables;      /* values on the way up, and probabilities on the way down */
    float *differences; /* for each entry of a table, between its vertex's two sides */
    float *bucket, *spread;
    uint32_t *indices;
    size_t entries; /* of the largest tree so far */
    int32_t width;  /* of the widest */
} soft_max;

void soft_max_free(soft_max *s);

/* Sets the smoothed maximum for the weights times beta, and its gradient: for each slot, the mean
 * product of its spins. It is a cancellation point. */
bool soft_max_solve(soft_max *s, const bucket_tree *tree, const double *weights, double beta,
                    double *value, double *correlations, error *err);

#endif
