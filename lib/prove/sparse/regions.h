/* Overlapping subgraphs, each as large as elimination can afford. */
#ifndef SPARSE_REGIONS_H
#define SPARSE_REGIONS_H

#include "core/base/random.h"
#include "prove/sparse/buckets.h"

/* Starts zeroed. */
typedef struct {
    bucket_tree *items;
    size_t count, capacity;
} region_list;

void regions_free(region_list *regions);

/* Takes the tree over, even on failure. */
bool regions_append(region_list *regions, bucket_tree *tree, error *err);

/* Appends regions of at most so many entries each, until every vertex lies well inside one. If the
 * whole graph needs no more than they would together, it is the only region. It can be cancelled.
 */
bool regions_cover(const spin_graph *g, int64_t most_entries, rng *random, region_list *regions,
                   error *err);

/* Of the independent cycles at the vertices of a few such regions, the fraction that lies within
 * them. It is high for lattices and low for random graphs. Edges to hubs do not count. */
bool regions_locality(const spin_graph *g, int64_t most_entries, double *locality, error *err);

#endif
