/* A sparse landscape in the form that the replica kernels read. */
#ifndef ANNEAL_REPLICAS_H
#define ANNEAL_REPLICAS_H

#include "core/base/random.h"
#include "search/tabu/landscape.h"

typedef struct {
    replica_graph graph;
    const replica_kernels *kernels;
    int32_t *variable; /* the landscape's index for each of the graph's */
    double scale;      /* graph units for each of the landscape's; below 1, weights are rounded */
} replica_model;

/* Free it even after a failure. */
bool replicas_build(const landscape *land, replica_model *m, error *err);
void replicas_free(replica_model *m);

/* The lanes for all replicas. The caller frees them. */
void *replicas_new_state(const replica_model *m, error *err);

/* If this or replicas_unload() is cancelled, it leaves the last variables out. */
void replicas_randomize(const replica_model *m, void *state, rng *r);

/* Sets every replica to x. */
void replicas_load(const replica_model *m, void *state, const uint64_t *x);

/* Writes replica k as a point at points + k * bits_words(n), for every k. */
void replicas_unload(const replica_model *m, const void *state, uint64_t *points);

/* Writes one replica as the point x. */
void replicas_unload_one(const replica_model *m, const void *state, int32_t replica, uint64_t *x);

void replicas_copy(const replica_model *m, void *state, int32_t to, int32_t from);

#endif
