/* The square of a group is a clique of pairs on one level, twice its weight. Other groups and the
 * objective may raise some of them. */
#ifndef STRUCTURE_RECOVER_CLIQUE_H
#define STRUCTURE_RECOVER_CLIQUE_H

#include "search/structure/recover_residual.h"

typedef struct {
    int32_t index;
    double value; /* its pair with the pivot, or how far its pairs with the clique are off level */
} clique_candidate;

typedef struct {
    const residual *residual;
    row_entry *members; /* by rising index, each with a coefficient of 1 */
    int32_t count;
    double level;
    row_entry *trial;
    clique_candidate *neighbours, *candidates;
} clique_finder;

/* Free it even after a failure. */
bool clique_finder_init(clique_finder *c, const residual *r, error *err);
void clique_finder_free(clique_finder *c);

/* Finds the clique that accounts for most of the pivot's pairs, on a level of at most `highest`.
 * The count is 0 if there is none. */
void clique_find(clique_finder *c, int32_t pivot, double highest);

#endif
