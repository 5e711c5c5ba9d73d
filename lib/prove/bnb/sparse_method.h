/* The node method for large sparse graphs, and when to choose it. */
#ifndef BNB_SPARSE_METHOD_H
#define BNB_SPARSE_METHOD_H

#include "prove/bnb/method.h"

/* NULL if the semidefinite bound should serve. */
const node_method *sparse_method_for(const spin_graph *g, node_bound wanted);

/* Sets `proven`, and then `best` to an optimum, if elimination takes less time than a root of the
 * semidefinite bound would. */
bool eliminate_if_cheap(const spin_graph *g, const monitor *watch, spin *best, bool *proven,
                        error *err);

#endif
