/* The objective with the rows priced into its linear terms, for the semidefinite bound. Its value
 * at a feasible point is never below the objective's, whatever the prices. */
#ifndef BNB_PRICED_H
#define BNB_PRICED_H

#include "core/base/monitor.h"
#include "core/model/constrained.h"
#include "prove/spin/graph.h"

/* Seeks prices at which the graph's local optima lie near the rows' limits. Variable i is vertex
 * i + 1. A row's price is above 0 for its upper limit, and each counts twice. Free `priced` even
 * after a failure. */
bool price_rows(const spin_graph *g, const constrained_model *m, const monitor *watch,
                spin_graph *priced, int64_t *prices, error *err);

#endif
