/* Dinic's algorithm on a network whose sets of nodes fit a machine word. It sends the very flow
 * that network.c does, several times faster, since it passes over no arc that it cannot use. */
#ifndef PRESOLVE_SMALL_FLOW_H
#define PRESOLVE_SMALL_FLOW_H

#include "prove/presolve/residuals.h"

/* Does the phases of network_flow() that find a path, while `*total` is at most `enough`, and adds
 * to that. It does nothing to a network that is not small. */
void small_flow(network *net, literal source, int64_t enough, int64_t *total);

#endif
