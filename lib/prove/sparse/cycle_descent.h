/* The multipliers of a list of cycles, by the proximal method of multipliers. Each step pays a
 * quadratic penalty for moving the correlations, which makes the dual problem smooth, and solves
 * that roughly by coordinate descent. It needs no factorisation, and starts from any point. */
#ifndef SPARSE_CYCLE_DESCENT_H
#define SPARSE_CYCLE_DESCENT_H

#include "prove/sparse/cycles.h"

/* Maximise the weights times the correlations, with each from -1 to 1, under the cycles. */
typedef struct {
    vertex_pair *pairs; /* the edges */
    int32_t pair_count;
    double *correlations;
    double typical;    /* size of a weight */
    double *lightness; /* for each edge: that over its own size, but at most 1 */
    cycle_list cycles;
    literal *steps; /* for each literal of a cycle: the pair of its edge, with that edge's sign */
} cycle_program;

/* Takes some steps, which change the multipliers and the correlations. It can be cancelled. */
bool cycle_program_descend(cycle_program *program, error *err);

#endif
