/* What a proof has proven so far, as records: at its end, and for each checkpoint. */
#ifndef BNB_CONCLUDE_H
#define BNB_CONCLUDE_H

#include "prove/bnb/proof_state.h"

/* Hands the state of the work to the request's checkpoint, if one is due. */
bool proof_checkpoint(proof_state *proof, error *err);

/* Adds the solution, the bound, the open nodes and the result, and writes the shares of a split. */
bool proof_conclude(proof_state *proof, error *err);

#endif
