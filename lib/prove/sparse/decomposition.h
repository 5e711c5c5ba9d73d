/* Dual decomposition. The weight of each pair of vertices is split among the regions that have a
 * slot for it, and each region is maximised by itself. Whatever the split, those maxima and the
 * absolute weights that are left over add up to a bound. */
#ifndef SPARSE_DECOMPOSITION_H
#define SPARSE_DECOMPOSITION_H

#include "prove/sparse/pairs.h"
#include "prove/sparse/regions.h"

typedef struct {
    const spin_graph *graph;
    region_list regions;
    size_t slots;     /* of all regions, one after the other */
    size_t entries;   /* likewise */
    int32_t *pair_of; /* each slot */
    double *split;    /* for each slot; those of a pair add up to about its weight */
    vertex_pair *pairs;
    int32_t pair_count;
    int64_t uncovered; /* the absolute weights of the edges that have no slot */
    double other_size; /* bounds the absolute weights of further regions that a proof has */
} decomposition;

/* For d->graph and d->regions, with a split of all 0. Free it even after a failure. */
bool decomposition_link(decomposition *d, error *err);

/* Spreads over each pair's slots what their split lacks of its weight. */
bool decomposition_balance(decomposition *d, error *err);

void decomposition_free(decomposition *d);

#endif
