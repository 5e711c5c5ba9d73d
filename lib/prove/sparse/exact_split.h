/* A decomposition's split in whole numbers, and all that is proven from it. */
#ifndef SPARSE_EXACT_SPLIT_H
#define SPARSE_EXACT_SPLIT_H

#include "prove/sparse/decomposition.h"
#include "prove/sparse/max_sum.h"

enum { MAX_SPLIT_SHIFT = 10 };

/* Starts zeroed. All but the bound are in the graph's units times 2^shift. */
typedef struct {
    int64_t *weights; /* for each slot; those of a pair add up to exactly its weight */
    int32_t shift;
    int128 total;  /* the regions' maxima and the uncovered weights */
    int64_t bound; /* on the graph's value */
} exact_split;

/* Rounds d->split, whatever it holds, and maximises each region. It can be cancelled. */
bool exact_split_prove(const decomposition *d, max_sum *work, exact_split *split, error *err);

/* For each pair: 1 if every point of a value above `known` has its spins equal, -1 if opposite, and
 * 0 if the split does not show either. It can be cancelled. */
bool exact_split_forced_pairs(const decomposition *d, max_sum *work, const exact_split *split,
                              int64_t known, spin *forced, error *err);

#endif
