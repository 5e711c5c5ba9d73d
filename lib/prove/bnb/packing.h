/* An exact search for models in which variables only harm each other, and so much that few can be
 * on at once. Their semidefinite bound is useless, but the sets worth trying are few. */
#ifndef BNB_PACKING_H
#define BNB_PACKING_H

#include "core/base/monitor.h"
#include "prove/spin/graph.h"

/* Improves the spins. `proven` is set if the graph is of that kind and the search was complete. */
bool solve_packing(const spin_graph *g, const monitor *watch, spin *best, bool *proven, error *err);

#endif
