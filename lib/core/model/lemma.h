/* The `lemma` records of a proof may be far larger than memory. So their lines wait in a temporary
 * file, and a problem holds stubs with just the field `node`. Equal lines have equal stubs. Any
 * thread may call these functions. */
#ifndef MODEL_LEMMA_H
#define MODEL_LEMMA_H

#include "core/model/record.h"

/* Replaces a lemma, which has its `node`, by its stub. */
bool lemma_stow(record *r, error *err);

/* Overwrites `whole` with the lemma of a stub. Free it even after a failure. */
bool lemma_fetch(const record *stub, record *whole, error *err);

#endif
