/* A node of a large sparse graph: the bound by regions, and the ties that its margins force. */
#ifndef BNB_BY_REGIONS_H
#define BNB_BY_REGIONS_H

#include "prove/bnb/subproblem.h"

/* The most work for dynamic programming, in the units of sparse/exact.h: some tens of seconds. */
#define MOST_EXACT_WORK 0x1p33

/* As a node method's examine(). For a witness, see sparse_node.h. */
bool examine_by_regions(subproblem *s, error *err);

#endif
