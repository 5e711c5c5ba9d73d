/* Changes of variables between bits, spins and the edges of a cut. */
#ifndef MODEL_CHANGE_H
#define MODEL_CHANGE_H

#include "core/model/form.h"

/* What a term of value 1 becomes. */
typedef struct {
    double pair, ends, pair_constant; /* for i != j: the pair, each of its ends, and the offset */
    double single, single_constant;   /* for i == j */
} variable_change;

/* With s = 2x - 1. */
#define SPINS_TO_BITS ((variable_change){4, -2, 1, 2, -1})
#define BITS_TO_SPINS ((variable_change){0.25, 0.25, 0.25, 0.5, 0.5})

/* To the weight of the cut: an edge of weight w adds w (x_i + x_j - 2 x_i x_j), and a loop nothing.
 */
#define EDGES_TO_BITS ((variable_change){-2, 1, 0, 0, 0})

/* Rewrites a form of n variables, and leaves it normalised and without zeros. */
bool form_change_variables(form *f, int32_t n, variable_change to, error *err);

#endif
