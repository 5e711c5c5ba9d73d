/* Partition crossover. Where two points of a sparse model differ, the differences fall into
 * clusters with no term between them, or only weak ones, so each cluster can be taken or left on
 * its own merit. */
#ifndef ANNEAL_PARTITION_CROSSOVER_H
#define ANNEAL_PARTITION_CROSSOVER_H

#include "search/tabu/walker.h"

/* Flips every cluster that does not lower the walker's score. Pairs of at most the size `weak` join
 * no clusters; with 0, the outcome is at least as good as the donor too. `spare` is room for two
 * points. Overwrites the walker's scratch space. If it is cancelled, it leaves the other clusters.
 */
void partition_crossover(walker *w, const uint64_t *donor, int64_t weak, uint64_t *spare);

#endif
