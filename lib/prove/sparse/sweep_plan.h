/* An order of elimination that needs only one table, over the front: the vertices that are left and
 * have an eliminated neighbour. It is a path decomposition, found by Sloan's wavefront heuristic.
 */
#ifndef SPARSE_SWEEP_PLAN_H
#define SPARSE_SWEEP_PLAN_H

#include "prove/spin/graph.h"

/* The most vertices in a front. */
enum { MAX_FRONT = 26 };

/* A vertex keeps one place in the table while it is in the front. An index has a bit for each place
 * but the first, set if its spin differs from the first's. */
typedef struct {
    int32_t vertex;
    int32_t heir;   /* a neighbour that joins the front in this vertex's place, or -1 */
    int32_t places; /* that the table has meanwhile; some may be vacant */
} sweep_step;

typedef struct {
    sweep_step *steps; /* one for each vertex; NULL if no order fits */
    int32_t *position; /* of each vertex among the steps */
    uint8_t *place;    /* of each vertex */
    int32_t places;    /* the most */
    int64_t entries;   /* of the tables of all steps */
} sweep_plan;

/* Free it even after a failure. It can be cancelled. */
bool sweep_plan_find(const spin_graph *g, int32_t most_places, int64_t most_entries,
                     sweep_plan *plan, error *err);
void sweep_plan_free(sweep_plan *plan);

#endif
