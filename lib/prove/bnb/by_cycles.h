/* A node of a sparse graph: the linear program of odd cycles, and ties by its reduced costs. */
#ifndef BNB_BY_CYCLES_H
#define BNB_BY_CYCLES_H

#include "prove/bnb/subproblem.h"

/* As a node method's examine(). For a witness, see sparse_node.h. */
bool examine_by_cycles(subproblem *s, error *err);

#endif
