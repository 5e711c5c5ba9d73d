/* A good point of a graph, by heuristic search. */
#ifndef SPIN_HEURISTIC_H
#define SPIN_HEURISTIC_H

#include "prove/spin/graph.h"
#include "search/tabu/budget.h"

/* Improves the spins, with this fraction of the default effort and at most what the budget has
 * left. */
bool graph_heuristic(const spin_graph *g, double fraction, search_budget *budget, spin *s,
                     error *err);

/* The same, but it also follows the constraints that the graph holds as penalties. */
bool graph_incumbent(const spin_graph *g, double fraction, search_budget *budget, spin *s,
                     error *err);

#endif
