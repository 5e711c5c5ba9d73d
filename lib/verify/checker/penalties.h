/* The step that takes squared penalties out of the objective, and makes rows of them. */
#ifndef CHECKER_PENALTIES_H
#define CHECKER_PENALTIES_H

#include "verify/checker/script.h"

/* Reads what follows its word. No point of p has a value above both `dropped` and the maximum of
 * `out`, which has the same vertices. It can be cancelled. */
bool step_penalties(const piece *p, span *script, piece *out, wide *dropped, error *err);

#endif
