/* Dominance: a spin whose field outweighs all its edges to free vertices follows that field. */
#ifndef PRESOLVE_DOMINANCE_H
#define PRESOLVE_DOMINANCE_H

#include "prove/presolve/presolver.h"

/* Rounds of the dominance rules, until one fixes nothing. All margins of a round are taken before
 * any of its fixings, so the order does not matter. */
bool apply_dominance(presolver *ps, error *err);

#endif
