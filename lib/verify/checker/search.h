/* The step that is a whole depth-first search, or a whole presolve, in a few bytes for each move.
 * It is used as those of ties.h are, and leaves no piece if its moves close every branch. */
#ifndef CHECKER_SEARCH_H
#define CHECKER_SEARCH_H

#include "verify/checker/ties.h"

enum { MOST_SEARCH_SHIFT = 50 };

/* For a price times the sizes of its row's weights, times the number of rows. */
#define MOST_PRICED_SIZE 0x1p118

bool step_search(const piece *p, span *script, division *d, error *err);

#endif
