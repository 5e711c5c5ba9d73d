/* The bound of last resort, for a run that was stopped before it had built its spin graph. */
#ifndef SPIN_TERMWISE_H
#define SPIN_TERMWISE_H

#include "core/model/result.h"

/* Takes each term of the first objective at its best, in one pass. It is never tighter than the
 * trivial bound of the spin graph, so whatever verifies a bound from that graph verifies this one.
 */
objective_bound termwise_bound(const problem *p);

#endif
