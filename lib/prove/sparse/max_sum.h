/* The exact maximum over a bucket tree, by dynamic programming in whole numbers. */
#ifndef SPARSE_MAX_SUM_H
#define SPARSE_MAX_SUM_H

#include "prove/sparse/buckets.h"

/* Starts zeroed, and serves any number of trees in turn. */
typedef struct {
    int64_t *tables, *outside, *bucket, *spread;
    uint32_t *indices;
    size_t table_capacity, outside_capacity, bucket_capacity, spread_capacity, index_capacity;
} max_sum;

void max_sum_free(max_sum *m);

/* The maximum of the sum of each slot's weight times its two spins. The absolute weights must add
 * up to well under 2^62. If the tree keeps vertices, only its tables have a meaning. It can be
 * cancelled. */
bool max_sum_solve(max_sum *m, const bucket_tree *tree, const int64_t *weights, int64_t *maximum,
                   error *err);

/* After max_sum_solve(): sets the best spin of a bucket's vertex, given those of its scope. The
 * array is for the whole graph. */
void max_sum_choose(const max_sum *m, const bucket_tree *tree, const bucket *b,
                    const int64_t *weights, spin *s);

/* After max_sum_solve(): for each slot, the maximum with its spins equal less that with them
 * opposite. One of those two is the maximum itself. It can be cancelled. */
bool max_sum_margins(max_sum *m, const bucket_tree *tree, const int64_t *weights, int64_t *margins,
                     error *err);

#endif
