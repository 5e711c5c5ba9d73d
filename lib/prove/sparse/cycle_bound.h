/* The bound of a sparse graph by the linear program with a correlation for each edge, and the
 * odd-cycle inequalities as cutting planes.
 *
 * A cycle with a multiplier takes that much of the weight of each of its edges, and loses one of
 * them at any point. So it is a region whose maximum is known, and any multipliers give the bound
 * of a decomposition, in whole numbers. */
#ifndef SPARSE_CYCLE_BOUND_H
#define SPARSE_CYCLE_BOUND_H

#include "prove/sparse/cycle_separation.h"

typedef struct {
    const spin_graph *graph;
    double other_size; /* as in a decomposition */
    cycle_program program;
    size_t step_capacity;
    int32_t *pair_of; /* each arc */
    size_t reach;     /* of the next separation */

    /* After a round. All but the bound are in the graph's units times 2^shift. */
    int64_t *multipliers; /* for each cycle */
    size_t multiplier_capacity;
    int128 *left; /* of each edge's weight */
    int128 total;
    int32_t shift;
    int64_t bound;   /* on the graph's value */
    double estimate; /* the value of the correlations, which the bound tends to */
} cycle_bound;

/* With no cycle. Close it even after a failure. */
bool cycle_bound_open(cycle_bound *b, const spin_graph *g, double other_size, error *err);
void cycle_bound_close(cycle_bound *b);

/* The cycles and the correlations, in so many words. */
size_t cycle_bound_packed_size(const cycle_bound *b);
void cycle_bound_pack(const cycle_bound *b, packed_word *words);

/* Starts one that has just been opened from those. The rest is as for cycles_unpack(). */
bool cycle_bound_inherit(cycle_bound *b, const packed_word *words, const literal *image,
                         double scale, error *err);

/* One round: it appends violated cycles, improves the multipliers and proves their bound, which
 * need not be lower than the last. It can be cancelled. */
bool cycle_bound_improve(cycle_bound *b, rng *random, error *err);

/* For each edge: 1 if every point of a value above `known` has its spins equal, -1 if opposite, and
 * 0 if what is left of its weight does not show either. */
void cycle_bound_forced_pairs(const cycle_bound *b, int64_t known, spin *forced);

#endif
