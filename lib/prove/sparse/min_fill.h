/* An order in which to eliminate vertices, by the minimum fill heuristic. */
#ifndef SPARSE_MIN_FILL_H
#define SPARSE_MIN_FILL_H

#include "prove/spin/graph.h"

/* The subgraph that vertex 0 and some others induce. */
typedef struct {
    const spin_graph *graph;
    int32_t *members; /* the first is vertex 0 */
    int32_t count;
    int32_t *place; /* scratch for each vertex of the graph; all 0 between calls */
    int32_t kept;   /* so many members after the first are not eliminated */
} subgraph;

/* Sorts the members for elimination from the last to the second, and sets `fits`. It gives up, and
 * leaves them as they are, once the tables would have over `most_entries`. It can be cancelled. */
bool min_fill_order(const subgraph *sub, int64_t most_entries, bool *fits, error *err);

/* The same for as many as can go with a scope of at most this width, and it sets `kept`. Those with
 * up to three neighbours go first. */
bool min_fill_partial_order(subgraph *sub, int32_t most_width, error *err);

#endif
