/* Moves that keep a model's structure. One variable leads, and others follow: its group gives up
 * the member that was on, its permutation makes a swap, its integer carries, an item moves within
 * its order or partition, and products take the value of their factors. */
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

/* A move is named by its leader, which is off if it is in a group or a permutation. For an integer
 * that is the first bit, with the step. In a relation, the step is 1 or -1 for the item that
 * moves. The leader -1 names no move. */
typedef struct {
    int32_t leader;
    int64_t step;
} move_name;

/* Lists the flips. False if there is no such move. */
bool move_prepare(compound_move *m, move_name name);

/* Adds a second move to the prepared one. False if there is no such move, or if they overlap; the
 * first must then be prepared again. */
bool move_extend(compound_move *m, move_name name);

/* Makes the prepared move. The penalty deltas of single flips go stale. */
void move_apply(compound_move *m);

#endif
