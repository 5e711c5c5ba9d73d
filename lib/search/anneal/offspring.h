/* The ways in which one job of the sparse search makes a new point. */
#ifndef ANNEAL_OFFSPRING_H
#define ANNEAL_OFFSPRING_H

#include "search/anneal/cooling.h"
#include "search/tabu/pool.h"
#include "search/tabu/tabu.h"

enum { MOST_FOLDS = 5 };

/* The first three anneal all replicas, and then fold them: they recombine the best with the next
 * few, once or several times. */
typedef enum {
    OFFSPRING_FRESH,      /* from random points */
    OFFSPRING_REHEATED,   /* from the parent */
    OFFSPRING_CROSSED,    /* from uniform crossovers of the parent with other members */
    OFFSPRING_RECOMBINED, /* recombine() of the parent and other members */
    OFFSPRING_WALKED,     /* a descent and a tabu walk from the parent, or from a random point */
} offspring_kind;

/* What all jobs share. */
typedef struct {
    const landscape *land;
    replica_model model; /* a walk needs neither this nor the range */
    temperature_range range;
    int64_t stop_at;
} annealing_model;

/* One thread's scratch space. It starts zeroed, and the first job fills it in. */
typedef struct {
    ensemble replicas;
    walker walker;
} annealing_workspace;

typedef struct {
    offspring_kind kind;
    size_t parent;
    int64_t sweeps;
    double seconds; /* as in a cooling plan */
    int32_t folds;
    job_budget work;
    scored_point child; /* the score is INT64_MIN if the job was cut before it had a point */
} offspring;

void workspace_free(annealing_workspace *space);

/* Makes the child, which is a local optimum if the job's budget allows. */
bool offspring_make(const annealing_model *m, const pool *members, annealing_workspace *space,
                    offspring *o, error *err);

#endif
