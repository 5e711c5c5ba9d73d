/* The bound of a sparse graph by regions: a decomposition whose split is improved at ever lower
 * temperatures, and proven after each. It needs no dense matrix. It is at least as tight, in the
 * limit, as all cycle inequalities and other valid inequalities that lie within a region. */
#ifndef SPARSE_REGION_BOUND_H
#define SPARSE_REGION_BOUND_H

#include "prove/sparse/exact_split.h"
#include "prove/sparse/inherit.h"
#include "prove/sparse/smoothing.h"

/* The split takes some kilobytes for each vertex, and its record must fit on a line. */
enum { MAX_REGION_VERTICES = 30000 };

/* It points into itself, so it must stay in place. */
typedef struct {
    decomposition d;
    smoother smooth;
    max_sum work;
    exact_split best, latest; /* the bound of `best` is INT64_MAX until one is proven */
    double temperature;       /* of the next stage */
    bool has_settled;         /* the estimate can be trusted */
    bool exhausted;           /* further stages would gain little */
} region_bound;

/* Each starts a bound, which must be closed even after a failure, and can be cancelled. */
bool region_bound_cover(region_bound *b, const spin_graph *g, int64_t region_entries, rng *random,
                        error *err);
bool region_bound_inherit(region_bound *b, const spin_graph *g, int64_t region_entries,
                          const packed_word *words, const literal *image, double scale, error *err);

void region_bound_close(region_bound *b);

/* One stage, which is shorter if the monitor expires. If it is cancelled, `best` stays true. */
bool region_bound_improve(region_bound *b, const monitor *watch, error *err);

/* The entries for each region of the next, tighter bound after this one. 0 if all would then have
 * over `most_entries`, or if this one is exact. */
int64_t region_bound_wider(const region_bound *b, int64_t region_entries, int64_t most_entries);

/* About the least bound that further stages could reach. */
static inline double region_bound_estimate(const region_bound *b)
{
    return (double)b->d.graph->constant + b->smooth.energy;
}

#endif
