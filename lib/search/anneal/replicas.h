/* A sparse landscape in the form that the replica kernels read. */
#ifndef ANNEAL_REPLICAS_H
#define ANNEAL_REPLICAS_H

#include "search/tabu/landscape.h"

typedef struct {
    replica_graph graph;
    const replica_kernels *kernels;
    int32_t *variable; /* the landscape's index for each of the graph's */
    double scale;      /* graph units for each of the landscape's; below 1, weights are rounded */
} replica_model;

/* It can be cancelled. Free it even after a failure. */
bool replicas_build(const landscape *land, replica_model *m, error *err);
void replicas_free(replica_model *m);

#endif
