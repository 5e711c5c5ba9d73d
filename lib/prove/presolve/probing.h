/* Probing: assume a literal, and let roof duality go on from there. If the bound falls below a
 * known value, the literal is false. What follows from both it and its opposite is true. */
#ifndef PRESOLVE_PROBING_H
#define PRESOLVE_PROBING_H

#include "prove/presolve/network.h"
#include "prove/presolve/presolver.h"

/* Needs the maximum flow of a remainder in which roof duality fixes nothing. It spends from
 * `work`, which counts arcs visited. Without `both_sides`, it only refutes literals. */
bool apply_probing(presolver *ps, const remainder_graph *rest, network *net, bool both_sides,
                   int64_t *work, error *err);

#endif
