/* Proofs that penalties are heavy enough. A weak one can make a point that breaks its row the true
 * optimum, so a tree may keep to the rows only after this. */
#ifndef BNB_EXACT_PENALTIES_H
#define BNB_EXACT_PENALTIES_H

#include "prove/bnb/unfolded.h"

/* Sets `exact` only if no optimum of the graph that beats the incumbent breaks a row. */
bool penalties_are_exact(const unfolded_graph *u, int64_t incumbent, bool *exact, error *err);

#endif
