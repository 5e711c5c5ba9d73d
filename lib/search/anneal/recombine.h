/* Recombination by renormalisation (Houdayer and Martin). The differences between some points are
 * contracted to a small model, which elimination solves or shrinks further. What is left is
 * annealed, and its best replicas are recombined in turn. */
#ifndef ANNEAL_RECOMBINE_H
#define ANNEAL_RECOMBINE_H

#include "search/anneal/cooling.h"

enum { MOST_PARENTS = 12 };

typedef struct {
    const uint64_t *points[MOST_PARENTS];
    int32_t count;
} parent_list;

/* Sets `child`, which must be none of the parents, to a point no worse than the first of them. That
 * holds even if it fails or is cancelled. The plan is for each anneal of a contracted model. */
bool recombine(const landscape *land, const parent_list *parents, const cooling *plan,
               job_budget *job, uint64_t *child, error *err);

#endif
