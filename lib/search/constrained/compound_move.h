/* Moves that keep a model's structure. One variable leads, and others follow: its group gives up
 * the member that was on, its permutation makes a swap, its integer carries, and products take the
 * value of their factors. */
#ifndef CONSTRAINED_COMPOUND_MOVE_H
#define CONSTRAINED_COMPOUND_MOVE_H

#include "search/constrained/move_tables.h"
#include "search/constrained/walk.h"

typedef struct __attribute__((aligned(64))) {
    const move_tables *tables;
    row_walker *walker;
    int32_t *flips, count;
    int32_t leader_flips; /* so many of them, listed first, are not products */
    int64_t work;         /* entries looked at, which the caller may reset */

    uint8_t *on; /* the walker's point */
    int32_t *paired, *touched;
    int64_t *change; /* of each row's activity; 0 between calls */
} compound_move;

/* Free it even after a failure. */
bool move_init(compound_move *m, const move_tables *t, row_walker *w, error *err);
void move_free(compound_move *m);

/* Call it once the walker has moved by other means, to a point that keeps the structure. */
void move_follow_walker(compound_move *m);

/* A move is named by a leader that is off in its group or permutation, or by the first bit of an
 * integer with the step. -1 names none. */
typedef struct {
    int32_t leader;
    int64_t step;
} move_name;

/* A move that flips variable i, drawn at random if there are several. An integer changes by `jump`
 * in place of that, unless it is 0. */
move_name move_choose(const compound_move *m, int32_t i, int64_t jump, rng *r);

/* Lists the flips. False if there is no such move. */
bool move_prepare(compound_move *m, move_name name);

/* The change of one walker's score, in the unit of its fields. */
int64_t move_gain(compound_move *m, const walker *w);

typedef struct {
    float penalty_delta;
    int32_t broken; /* rows, afterwards */
} move_effect;

move_effect move_effect_on_rows(compound_move *m);

/* Makes the prepared move. The penalty deltas of single flips go stale. */
void move_apply(compound_move *m);

#endif
