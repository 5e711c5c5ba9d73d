/* Elimination for a sparse model whose rows are all conflicts, which become penalties for it. */
#ifndef BNB_FOLDED_CONFLICTS_H
#define BNB_FOLDED_CONFLICTS_H

#include "prove/bnb/visit.h"

/* Whether all its rows are conflicts, and so few that elimination has a chance. */
bool has_few_conflicts(const part_model *part);

/* A penalty of 4 times this is more than switching the vertex on can ever gain. */
int64_t conflict_weight(const spin_graph *g, int32_t i);

/* Sets `proven`, and then `best` to an optimum, if the part is of that kind and that is cheap. */
bool eliminate_with_conflicts(const part_model *part, const monitor *watch, spin *best,
                              bool *proven, error *err);

#endif
