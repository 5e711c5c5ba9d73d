/* The leaf that splits the weights among overlapping regions, and maximises each by eliminating its
 * vertices. It is used as those of leaves.h are. */
#ifndef CHECKER_REGIONS_H
#define CHECKER_REGIONS_H

#include "verify/checker/ties.h"

bool leaf_regions(const piece *p, span *script, wide *bound, error *err);

/* Ties the pairs that such a split forces. It is used as the steps of ties.h are. */
bool step_tie(const piece *p, span *script, division *d, error *err);

#endif
