/* A good point of a graph, by heuristic search. */
#ifndef SPIN_GUESS_H
#define SPIN_GUESS_H

#include "prove/spin/graph.h"
#include "search/tabu/effort.h"

/* Improves the spins, with this share of the default effort and at most what `e` has left. */
bool graph_guess(const spin_graph *g, double share, effort *e, spin *s, error *err);

#endif
