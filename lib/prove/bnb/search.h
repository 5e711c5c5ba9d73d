/* The order of the work: incumbents, the parts that need no tree, every root, then each tree. */
#ifndef BNB_SEARCH_H
#define BNB_SEARCH_H

#include "prove/bnb/proof_state.h"

/* Finds incumbents and searches the trees, within the request's limits. */
bool proof_search(proof_state *proof, error *err);

#endif
