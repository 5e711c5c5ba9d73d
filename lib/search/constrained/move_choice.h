/* Draws compound moves at random. */
#ifndef CONSTRAINED_MOVE_CHOICE_H
#define CONSTRAINED_MOVE_CHOICE_H

#include "search/constrained/compound_move.h"

/* A move that flips variable i, drawn at random if there are several. An integer changes by `jump`
 * in place of that, unless it is 0. */
move_name move_choose(const compound_move *m, int32_t i, int64_t jump, rng *r);

/* A move that takes the row's activity in this direction, drawn at random. One that leaves a group
 * member goes to a member in the row `towards` if there is one; that may be -1. */
move_name move_choose_for_row(compound_move *m, int32_t row, int64_t wanted, int32_t towards,
                              rng *r);

#endif
