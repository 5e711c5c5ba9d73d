/* Fixes spins of a graph, relative to vertex 0, so that an optimum remains. */
#ifndef PRESOLVE_PRESOLVE_H
#define PRESOLVE_PRESOLVE_H

#include "core/model/problem.h"
#include "prove/presolve/presolver.h"

typedef enum {
    /* Each of these includes those before it. */
    RULES_DOMINANCE,
    RULES_ROOF,
    RULES_ALL,
    /* Those that a step of a proof has: roof duality, and probing where it refutes a value. */
    RULES_OF_PROOFS,
} rule_level;

/* Applies the rules until nothing changes. Without a signal or a time limit, the outcome depends
 * on nothing but the graph and the assumptions. With one, the fixings are the first of those. */
bool presolve(presolver *ps, rule_level level, error *err);

/* The same with the constraints of a problem, whose variable i is vertex i + 1. Dominance outside
 * them comes first, and is all that is done below RULES_ALL. */
bool presolve_with_rows(presolver *ps, const problem *p, rule_level level, error *err);

#endif
