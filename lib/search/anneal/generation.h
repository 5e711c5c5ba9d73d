/* A population of points on a sparse landscape, and the jobs of one generation. */
#ifndef ANNEAL_GENERATION_H
#define ANNEAL_GENERATION_H

#include "search/anneal/offspring.h"
#include "search/tabu/agreement.h"

typedef struct {
    annealing_model model;
    annealing_workspace workspaces[JOB_SLOTS];
    search_budget *budget;
    pool members;
    scored_point best; /* of all so far; the score is INT64_MIN at first */
    restart_tally *tally;
    /* Hears of each new best point. */
    void (*improved)(void *context, scored_point best);
    void *context;
} population;

typedef struct {
    offspring_kind kind;
    int32_t jobs;   /* at most JOB_SLOTS; job k has member k as its parent, in a circle */
    int64_t sweeps; /* of each job's anneal */
    double seconds; /* as in a cooling plan */
    int32_t folds;  /* the most for each job */
    int64_t moves;  /* the most for each job */
} generation;

static inline bool population_is_done(const population *p)
{
    return p->best.score >= p->model.stop_at || budget_is_spent(p->budget);
}

/* Runs the jobs side by side, and appends their points to `children`. If there are members, the
 * second of the fresh jobs reheats the first of them instead. */
bool generation_run(population *p, generation plan, pool *children, error *err);

#endif
