/* The forest record: the fixings under which stored nodes were made. With it they can be resumed
 * whatever has become of the stream's fix records, and without running presolve again. */
#ifndef BNB_FOREST_RECORD_H
#define BNB_FOREST_RECORD_H

#include "prove/bnb/proof_state.h"

record forest_record(const proof_state *proof);

/* Builds the proof's models and components under the record's fixings or, for NULL, under the
 * problem's and those of presolve. It stops early if proof->working.impossible is set. */
bool proof_build(proof_state *proof, const record *stored, const monitor *presolve_watch,
                 error *err);

/* Frees what that has built, even after a failure. */
void proof_free_models(proof_state *proof);

#endif
