/* The leaf for a piece whose variables only harm each other. It goes through the sets of vertices
 * that might beat a given value. It is used as those of leaves.h are. */
#ifndef CHECKER_PACKING_H
#define CHECKER_PACKING_H

#include "verify/checker/script.h"

bool leaf_packing(const piece *p, span *script, wide *bound, error *err);

#endif
