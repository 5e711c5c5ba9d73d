/* The Cholesky factorisation of a dense symmetric matrix, as calls of LAPACK and BLAS on its tiles.
 * Threads can share those, and the rounding does not depend on how many do. */
#ifndef SDP_TILED_FACTOR_H
#define SDP_TILED_FACTOR_H

#include "core/base/team.h"

/* The operations of a factorisation in one unit of work (base/cancel.h). */
enum { FLOPS_PER_UNIT = 64 };

/* The square tiles of the lower triangle, row after row, and each tile by columns. */
typedef struct {
    int32_t order, side, tiles;
    double *entries;
    size_t *row_at, *column_at;
} tiled_matrix;

/* Free it even after a failure. */
bool tiled_allocate(tiled_matrix *a, int32_t order, error *err);
void tiled_free(tiled_matrix *a);

/* The entries (i, j) and (j, i) are one. */
static inline double *tiled_entry(const tiled_matrix *a, int32_t i, int32_t j)
{
    return a->entries + a->row_at[i > j ? i : j] + a->column_at[i > j ? j : i];
}

/* Both can be cancelled. The second overwrites the matrix, and sets `definite` if it completes. */
bool tiled_clear(tiled_matrix *a, team *t, error *err);
bool tiled_factorise(tiled_matrix *a, team *t, bool *definite, error *err);

#endif
