/* An exact search for models in which variables only harm each other, and so much that few can be
 * on at once. Their semidefinite bound is useless, but the sets worth trying are few. */
#ifndef BNB_PACKING_H
#define BNB_PACKING_H

#include "prove/bnb/visit.h"

/* Improves the spins, which must be feasible if 0 is. `proven` is set if the part is of that kind,
 * with no rows but conflicts, and the search was complete. */
bool solve_packing(const part_model *part, bool briefly, const monitor *watch, spin *best,
                   bool *proven, error *err);

#endif
