/* A quick estimate of how large a separator a sparse landscape needs. */
#ifndef ANNEAL_FRONTIER_H
#define ANNEAL_FRONTIER_H

#include "search/tabu/landscape.h"

/* The most variables at one distance from the first of their component. That is a small share of a
 * lattice, and about half of a random graph. It can be cancelled. */
bool widest_frontier(const landscape *land, int32_t *widest, error *err);

#endif
