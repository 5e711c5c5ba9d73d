/* The work on a part before its tree. */
#ifndef CERTIFY_PREPARATION_H
#define CERTIFY_PREPARATION_H

#include "prove/certify/state.h"

/* Chooses the part's method. A part that has had no work gets an incumbent, and a whole proof if
 * one needs no tree. Clears `ready` if the time runs out before its tree can be searched. */
bool certified_prepare(certified_search *c, int32_t k, bool *ready, error *err);

/* What the part's plain method works on. */
part_model certified_model(const tree *t);

#endif
