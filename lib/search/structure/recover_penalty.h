/* A penalty that has been found in a QUBO. */
#ifndef STRUCTURE_RECOVER_PENALTY_H
#define STRUCTURE_RECOVER_PENALTY_H

#include "core/model/rows.h"

/* What each kind charges. None is ever negative, and each is 0 exactly where its rows hold and its
 * slack bits are at their best. */
typedef enum {
    /* weight * d^2 + tilt * d, where d is the sum over all entries less the target. The entries are
     * whole, and |tilt| < weight. Without slack bits, its row is an equation and the tilt is 0. */
    RECOVERED_SQUARE,
    /* weight * x y, for the row x + y <= 1. */
    RECOVERED_CONFLICT,
    /* weight * (3z - 2xz - 2yz + xy), for the rows z <= x, z <= y and x + y - z <= 1. The entries
     * are x, y and z. */
    RECOVERED_PRODUCT,
} recovered_kind;

#define NO_ROW SIZE_MAX

typedef struct {
    recovered_kind kind;
    double weight, tilt;
    int64_t target;
    size_t first; /* of its entries, which are in the QUBO's variables */
    int32_t count;
    /* So many of the last entries are slack bits, the smallest first. They stand in no other term
     * of the QUBO, and their sums leave out no whole number in their range. */
    int32_t slacks;
    size_t row; /* its first in the model, or NO_ROW if the slack bits can make up for any point */
} recovered_penalty;

/* Starts zeroed. */
typedef struct {
    recovered_penalty *items;
    size_t count, capacity;
    row_entry *entries;
    size_t entry_count, entry_capacity;
} penalty_list;

static inline row_entry *recovered_entries(const penalty_list *list, const recovered_penalty *p)
{
    return list->entries + p->first;
}

#endif
