/* The flow network of roof duality. It has a node for each literal of a graph. An edge of weight w
 * joins the two pairs of literals that it wants equal, each with capacity |w|. Any spins give a cut
 * between literal 0 and its opposite, whose capacity is what they lose against
 * graph_trivial_bound(). So that bound less any flow between those two is a bound. */
#ifndef PRESOLVE_NETWORK_H
#define PRESOLVE_NETWORK_H

#include "prove/presolve/residuals.h"

enum { LITERAL_TRUE = 0 };

/* Free it even after a failure. */
bool network_build(network *net, const spin_graph *g, const monitor *watch, error *err);
void network_free(network *net);

/* Adds flow from a literal to its opposite, until no more fits or it exceeds `enough`. What it has
 * sent when it is stopped or cancelled is a flow too. */
int64_t network_flow(network *net, literal source, int64_t enough);

#endif
