/* The landscape that is left when only the differences between some points are open (Houdayer and
 * Martin's renormalisation). Adjacent variables that differ in the same points form a cluster, and
 * each cluster is one variable, which is on if the cluster is flipped from the first point. */
#ifndef ANNEAL_CONTRACTION_H
#define ANNEAL_CONTRACTION_H

#include "search/tabu/landscape.h"

enum { MOST_CONTRACTED_POINTS = 33 };

typedef struct {
    landscape land;   /* a score is the gain over the first point */
    int32_t n;        /* of the original */
    int32_t *cluster; /* of each original variable; land.n for those that keep their values */
} contraction;

/* For a sparse landscape. It can be cancelled. Free it even after a failure. */
bool contraction_build(const landscape *land, const uint64_t *const *points, int32_t count,
                       contraction *c, error *err);
void contraction_free(contraction *c);

/* Flips the clusters that are on in y. From the first point, that gives the point that y means. */
void contraction_flip(const contraction *c, const uint64_t *y, uint64_t *x);

#endif
