/* What a prepared compound move would do to the scores and the rows. */
#ifndef CONSTRAINED_MOVE_EFFECT_H
#define CONSTRAINED_MOVE_EFFECT_H

#include "search/constrained/compound_move.h"

/* The change of one walker's score, in the unit of its fields. */
int64_t move_gain(compound_move *m, const walker *w);

typedef struct {
    float penalty_delta;
    int32_t broken; /* rows, afterwards */
    /* A row that the move breaks further, and the change that would undo that; or -1. */
    int32_t harmed;
    int64_t wanted;
    int32_t eased; /* a row that it moves away from its upper limit, or -1 */
} move_effect;

move_effect move_effect_on_rows(compound_move *m);

#endif
