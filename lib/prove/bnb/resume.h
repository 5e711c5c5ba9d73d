/* Opens a proof's nodes: from the stream's trees if it has any that fit, or else afresh. */
#ifndef BNB_RESUME_H
#define BNB_RESUME_H

#include "prove/bnb/proof_state.h"

/* Builds the models and the components, and opens the nodes: those in the stream that have come
 * furthest, or else the roots. It stops early if proof->working.impossible is set. */
bool proof_open(proof_state *proof, error *err);

#endif
