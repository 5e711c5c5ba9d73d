/* The rules that use a problem's constraints: propagation, dominance where no row stands against
 * it, and probing on variables and on groups. */
#ifndef PRESOLVE_ROW_RULES_H
#define PRESOLVE_ROW_RULES_H

#include "core/model/problem.h"
#include "prove/presolve/presolver.h"

/* Variable i is the presolver's vertex i + 1. The rules end early if they show that no point is
 * feasible. When the work is cancelled, the fixings are the first of those of a full run. */
bool apply_row_rules(presolver *ps, const problem *p, error *err);

#endif
