/* Turns any point into a nearby one that keeps a structure. */
#ifndef STRUCTURE_CONFORM_H
#define STRUCTURE_CONFORM_H

#include "core/base/random.h"
#include "search/structure/description.h"

/* Which variable is on in each group, and where each item of each permutation stands. */
typedef struct {
    const structure *shape;
    int32_t *chosen;     /* for each group */
    int32_t *first_item; /* for each permutation, its position in the next two */
    int32_t *place_of, *item_at;
    int32_t *scratch;
} assignment;

/* Free it even after a failure. */
bool assignment_init(assignment *a, const structure *s, error *err);
void assignment_free(assignment *a);

/* Changes x so that it satisfies the kept rows, and fills in the assignment. Variables that are on
 * stay so where they can, and the rest is drawn at random. False if a permutation cannot be
 * completed, so that no point is feasible; x is then as it was. */
bool assignment_conform(assignment *a, uint64_t *x, rng *r);

#endif
