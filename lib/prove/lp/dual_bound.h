/* Weak duality in whole numbers: any multipliers on the rows of a linear program give a bound, so
 * whatever proposed them need not be trusted. */
#ifndef LP_DUAL_BOUND_H
#define LP_DUAL_BOUND_H

#include "core/model/rows.h"

/* Maximise objective . x, with each x_j from lower[j] to upper[j] and each row's sum from its `low`
 * to its `high`. Nothing else of a row is read but its entries. */
typedef struct {
    int32_t columns;
    int64_t *objective, *lower, *upper;
    whole_row *rows;
    int32_t row_count;
} linear_program;

enum { MAX_MULTIPLIER_SHIFT = 62 };

/* Row r has the multiplier values[r] / 2^shift, which is positive if it is for the side `high`. */
typedef struct {
    int64_t *values;
    int32_t shift;
} multipliers;

/* Both are times 2^shift. */
typedef struct {
    int128 total;
    int128 *reduced_costs; /* the caller's, with room for each column */
    int32_t shift;
    bool valid; /* false after an overflow, and then it bounds nothing */
} dual_bound;

/* Rounds real multipliers as finely as the sums allow. */
void multipliers_round(const linear_program *program, const double *real, multipliers *y);

/* The sum of each multiplier times its side, and of each reduced cost times its column's best
 * value. Without an objective, which then is NULL, a sum below 0 proves that no point is feasible.
 */
void dual_bound_compute(const linear_program *program, const multipliers *y, dual_bound *bound);

/* Rounded down, so it holds for whole points. INT64_MAX if it bounds nothing. */
int64_t dual_bound_value(const dual_bound *bound);

/* The same for the points with this value in this column, which must be within its range. */
int64_t dual_bound_given(const linear_program *program, const dual_bound *bound, int32_t column,
                         int64_t value);

#endif
