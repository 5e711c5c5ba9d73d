/* Finds products of slacks, and cuts, that the lifted relaxation's point violates. */
#ifndef SDP_LIFTED_CUTS_H
#define SDP_LIFTED_CUTS_H

#include "core/base/random.h"
#include "prove/sdp/lifted.h"

/* After a round, drops the idle inequalities and adds violated products, and cuts if
 * they are wanted. It can be cancelled. */
bool lifted_separate(lifted *l, bool with_cuts, rng *random, error *err);

#endif
