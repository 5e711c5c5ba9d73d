/* The node methods for sparse graphs, and when to choose them. */
#ifndef BNB_SPARSE_METHOD_H
#define BNB_SPARSE_METHOD_H

#include "prove/bnb/method.h"

/* NULL if the semidefinite bound should serve. */
const node_method *sparse_method_for(const spin_graph *g, const visit_rules *rules);

/* Sets `proven`, and then `best` to an optimum, if dynamic programming takes less time than a root
 * of the semidefinite bound would. */
bool eliminate_if_cheap(const spin_graph *g, const monitor *watch, spin *best, bool *proven,
                        error *err);

/* The same, and it keeps the plan, which must be closed even after a failure. */
bool solve_if_cheap(const spin_graph *g, const monitor *watch, exact_plan *plan, spin *best,
                    bool *proven, error *err);

#endif
