/* Changes of variables between bits, spins and the edges of a cut. */
#ifndef IMPORT_EXPAND_H
#define IMPORT_EXPAND_H

#include "core/model/form.h"

/* What a term of value 1 becomes. */
typedef struct {
    double pair, ends, pair_constant; /* for i != j: the pair, each of its ends, and the offset */
    double single, single_constant;   /* for i == j */
} expansion;

/* With s = 2x - 1. */
#define SPINS_TO_BITS ((expansion){4, -2, 1, 2, -1})
#define BITS_TO_SPINS ((expansion){0.25, 0.25, 0.25, 0.5, 0.5})

/* Rewrites a form of n variables, and leaves it normalised and without zeros. */
bool expand_pairs(form *f, int32_t n, expansion e, error *err);

#endif
