/* The independent parts of a graph: those that touch only at vertex 0. */
#ifndef SPIN_PARTS_H
#define SPIN_PARTS_H

#include "prove/spin/graph.h"

typedef struct {
    int32_t count;
    int32_t *first;   /* part p is first[p] to first[p + 1] of `members` */
    int32_t *members; /* vertices, increasing within a part */
    int32_t *place;   /* each vertex's index in its part's graph */
} partition;

/* What handling a part costs beside its edges, in the units of base/cancel.h. */
enum { PART_WORK = 64 };

/* Free it even after a failure. */
bool partition_find(const spin_graph *g, partition *parts, error *err);

/* All vertices as one part, in their order. */
bool partition_whole(const spin_graph *g, partition *parts, error *err);

void partition_free(partition *parts);

static inline int32_t part_size(const partition *parts, int32_t p)
{
    return parts->first[p + 1] - parts->first[p];
}

/* The whole graph's vertex for a vertex of the part's graph. */
static inline int32_t part_vertex(const partition *parts, int32_t p, int32_t i)
{
    return i == 0 ? 0 : parts->members[parts->first[p] + i - 1];
}

/* The part and vertex 0 as a graph of its own, with a constant of 0. */
bool part_extract(const spin_graph *g, const partition *parts, int32_t p, spin_graph *out,
                  error *err);

#endif
