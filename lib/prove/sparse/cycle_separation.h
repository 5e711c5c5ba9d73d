/* Finds violated odd-cycle inequalities by shortest paths. */
#ifndef SPARSE_CYCLE_SEPARATION_H
#define SPARSE_CYCLE_SEPARATION_H

#include "core/base/random.h"
#include "prove/sparse/cycle_descent.h"

/* Appends cycles that the program's correlations violate, at most about one for each edge, and
 * leaves its steps alone. `pair_of` is for each arc. A search scans `reach` arcs for each edge of
 * its start, and with a greater reach it finds longer cycles. It can be cancelled. */
bool cycles_separate(const spin_graph *g, const int32_t *pair_of, size_t reach, rng *random,
                     cycle_program *program, error *err);

#endif
