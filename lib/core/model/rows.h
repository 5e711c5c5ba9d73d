/* Constraints in whole numbers, for penalties, searches and proofs. */
#ifndef MODEL_ROWS_H
#define MODEL_ROWS_H

#include "core/base/arithmetic.h"
#include "core/base/bits.h"
#include "core/model/problem.h"

typedef struct {
    int32_t index;
    int64_t a;
} row_entry;

/* low <= the sum of a * x[index] <= high holds for every point that the constraint allows. If the
 * row is exact, it holds for no other. Decimal coefficients have had their point shifted. */
typedef struct {
    row_entry *entries;
    int32_t count;
    int64_t least, most; /* the range of the sum */
    int64_t low, high;   /* within that range, and multiples of the divisor */
    int64_t divisor;     /* of the coefficients */
    bool exact;
} whole_row;

/* One row for each constraint, in their order. */
typedef struct {
    whole_row *items;
    size_t count;
    row_entry *entries;
} row_list;

/* Free the list even after a failure. */
bool rows_build(const constraint *constraints, size_t count, row_list *rows, error *err);
void rows_free(row_list *rows);

static inline bool row_is_impossible(const whole_row *row)
{
    return row->low > row->high;
}

static inline bool row_has_lower(const whole_row *row)
{
    return row->low > row->least;
}

static inline bool row_has_upper(const whole_row *row)
{
    return row->high < row->most;
}

/* How far an activity lies outside the row's limits. */
static inline int64_t row_violation(const whole_row *row, int64_t activity)
{
    return max64(0, max64(row->low - activity, activity - row->high));
}

/* Whether the whole row of this constraint is proven to allow no point that breaks it. Rounding a
 * row may let such points through. */
bool constraint_survives_rounding(const constraint *c);

int64_t row_activity(const whole_row *row, const uint64_t *x);

/* The position of the first row that no point satisfies, or the list's length. */
size_t rows_first_impossible(const row_list *rows);

#endif
