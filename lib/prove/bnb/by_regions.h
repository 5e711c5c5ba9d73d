/* A node of a large sparse graph: the bound by regions, the ties that its margins force, and exact
 * elimination as soon as those have left a graph of low treewidth. */
#ifndef BNB_BY_REGIONS_H
#define BNB_BY_REGIONS_H

#include "prove/bnb/subproblem.h"

/* As a node method's examine(). With a witness, the caller must have reduced the node, bounded it
 * by its terms and tried elimination. */
bool examine_by_regions(subproblem *s, error *err);

/* The most entries for which a graph is solved by elimination. */
int64_t elimination_entries(void);

#endif
