/* The default bound at a node: rounds of cuts on the low-rank relaxation, for as long as they look
 * like closing it. */
#ifndef BNB_CUTTING_H
#define BNB_CUTTING_H

#include "prove/bnb/subproblem.h"
#include "prove/sdp/relaxation.h"

/* Unless it closes the node or the time runs out, it sets the pair and the warm start. The
 * subproblem's prover must be open. */
bool bound_with_cuts(subproblem *s, relaxation *r, error *err);

#endif
