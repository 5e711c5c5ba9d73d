/* Roof duality. After a maximum flow, the literals that the source reaches hold in every optimum.
 * Of the others, any set that is closed under residual arcs and has no opposite pair holds in one.
 */
#ifndef PRESOLVE_ROOF_H
#define PRESOLVE_ROOF_H

#include "prove/presolve/network.h"
#include "prove/presolve/presolver.h"

/* Leaves a maximum flow in the network, and lowers the presolver's bound. */
bool apply_roof_duality(presolver *ps, const remainder_graph *rest, network *net, error *err);

#endif
