/* REPLICAS points of one model, in the lanes that the kernels work on and as ordinary points. */
#ifndef ANNEAL_ENSEMBLE_H
#define ANNEAL_ENSEMBLE_H

#include "core/base/bits.h"
#include "search/anneal/replicas.h"

typedef struct {
    const replica_model *model;
    void *lanes;
    uint64_t *points;
    uint32_t *slices;        /* scratch: a bit for each replica of each variable */
    int32_t rank[REPLICAS];  /* the replicas, best first, as ensemble_rank() has left them */
    int64_t score[REPLICAS]; /* of each replica then, in the graph's units */
} ensemble;

/* Free it even after a failure. */
bool ensemble_init(ensemble *e, const replica_model *m, error *err);
void ensemble_free(ensemble *e);

static inline uint64_t *ensemble_point(const ensemble *e, int32_t replica)
{
    return e->points + (size_t)replica * bits_words(e->model->graph.n);
}

/* Both set the lanes, the second from the points. If cancelled, they leave the last variables. */
void ensemble_randomize(ensemble *e, rng *r);
void ensemble_load(ensemble *e);

/* Sets the points from the lanes. */
void ensemble_unload(ensemble *e);

/* If it is cancelled, the ranking is by the first variables only. */
void ensemble_rank(ensemble *e);

/* After ensemble_rank(): so many of the best replicas overwrite the lanes of the worst. */
void ensemble_resample(ensemble *e, int32_t count);

#endif
