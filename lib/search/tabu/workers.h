/* A walker for each thread of a run of jobs, and a point for each of its slots. */
#ifndef TABU_WORKERS_H
#define TABU_WORKERS_H

#include "search/tabu/budget.h"
#include "search/tabu/walker.h"

typedef struct {
    int32_t size;
    walker *walkers;
    uint64_t *points;
    size_t stride;
} workers;

/* Free it even after a failure. */
bool workers_init(workers *w, const landscape *land, int32_t threads, error *err);
void workers_free(workers *w);

/* The slot's own room for a point. Slot JOB_SLOTS is a spare for planning and merging. */
static inline uint64_t *workers_point(const workers *w, int32_t slot)
{
    return w->points + (size_t)slot * w->stride;
}

/* Tells the user the best value so far, and traces its point. */
void show_best(const search_budget *budget, const landscape *land, int64_t score,
               const uint64_t *x);

#endif
