/* Elimination for a sparse model whose rows are all conflicts, which become penalties for it. */
#ifndef BNB_FOLDED_CONFLICTS_H
#define BNB_FOLDED_CONFLICTS_H

#include "prove/bnb/visit.h"

/* Sets `proven`, and then `best` to an optimum, if the part is of that kind and that is cheap. */
bool eliminate_with_conflicts(const part_model *part, const monitor *watch, spin *best,
                              bool *proven, error *err);

#endif
