/* The forest record: the fixings under which stored nodes were made. With it they can be resumed
 * whatever has become of the stream's fix records, and without running presolve again. */
#ifndef BNB_FOREST_RECORD_H
#define BNB_FOREST_RECORD_H

#include "prove/bnb/proof_state.h"

record forest_record(const campaign *c);

/* Builds the campaign's models and forest under the record's fixings or, for NULL, under the
 * problem's and those of presolve. It stops early if c->working.impossible is set. */
bool campaign_build(campaign *c, const record *stored, const monitor *presolve_watch, error *err);

/* Frees what that has built, even after a failure. */
void campaign_unbuild(campaign *c);

#endif
