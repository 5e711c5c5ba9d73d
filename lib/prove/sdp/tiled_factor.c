#include "prove/sdp/tiled_factor.h"

#include "core/base/arithmetic.h"
#include "core/base/memory.h"
#include "core/base/threshold.h"
#include "prove/sdp/blas.h"
#include "prove/sdp/lapack.h"

#include <math.h>
#include <stdatomic.h>
#include <string.h>

/* Many tiles in a row give threads work, and large ones save trips to memory. */
enum { TILES_IN_A_ROW = 18, WIDEST_IN_NARROWEST = 4 };

static double *tile(const tiled_matrix *a, int32_t row, int32_t column)
{
    return a->entries + (size_t)(row * (row + 1) / 2 + column) * (size_t)(a->side * a->side);
}

/* The last tiles may be short. */
static int32_t rows_in(const tiled_matrix *a, int32_t row)
{
    return (int32_t)min64(a->side, a->order - row * a->side);
}

bool tiled_allocate(tiled_matrix *a, int32_t order, error *err)
{
    const int64_t narrowest = threshold(TILE_SIDE);
    const int64_t wanted =
        narrowest * clamp64(order / (TILES_IN_A_ROW * narrowest), 1, WIDEST_IN_NARROWEST);
    const int32_t side = (int32_t)clamp64(order, 1, wanted), tiles = (order + side - 1) / side;
    *a = (tiled_matrix){.order = order, .side = side, .tiles = tiles};
    const size_t width = (size_t)side, square = width * width;
    if (!NEW(a->entries, (size_t)tiles * ((size_t)tiles + 1) / 2 * square, err) ||
        !NEW(a->row_at, 2 * order, err))
        return false;
    a->column_at = a->row_at + order;
    for (int32_t i = 0; i < order; i++) {
        a->row_at[i] = (size_t)(tile(a, i / side, 0) - a->entries) + (size_t)(i % side);
        a->column_at[i] = (size_t)i * width;
    }
    return true;
}

void tiled_free(tiled_matrix *a)
{
    free(a->entries);
    free(a->row_at);
    *a = (tiled_matrix){0};
}

static void clear_tile(void *context, int32_t number)
{
    const tiled_matrix *const a = context;
    const size_t square = (size_t)a->side * (size_t)a->side;
    memset(a->entries + (size_t)number * square, 0, square * sizeof *a->entries);
}

bool tiled_clear(tiled_matrix *a, team *t, error *err)
{
    return team_for(t, a->tiles * (a->tiles + 1) / 2, (size_t)a->side * (size_t)a->side, clear_tile,
                    a, err);
}

/* The elimination of one column of tiles. */
typedef struct {
    const tiled_matrix *a;
    int32_t pivot;
    bool definite; /* every tile on the diagonal so far */
    atomic_bool failed;
    error *err;
} elimination;

static bool enter(elimination *e)
{
    error err;
    if (lapack_enter(&err))
        return true;
    if (!atomic_exchange(&e->failed, true))
        *e->err = err;
    return false;
}

static void factor_tile(elimination *e, int32_t k)
{
    e->definite = cholesky_entered(tile(e->a, k, k), rows_in(e->a, k), e->a->side);
}

static void factor_first(void *context, int32_t k)
{
    if (!enter(context))
        return;
    factor_tile(context, k);
    lapack_leave();
}

static void solve_tile(void *context, int32_t item)
{
    elimination *const e = context;
    const tiled_matrix *const a = e->a;
    const int32_t k = e->pivot, row = k + 1 + item;
    if (!enter(e))
        return;
    cblas_dtrsm(CblasColMajor, CblasRight, CblasLower, CblasTrans, CblasNonUnit, rows_in(a, row),
                a->side, 1, tile(a, k, k), a->side, tile(a, row, k), a->side);
    lapack_leave();
}

/* The first item also factorises the next pivot, which nothing else then waits for. */
static void update_tile(void *context, int32_t item)
{
    elimination *const e = context;
    const tiled_matrix *const a = e->a;
    const int32_t below = (int32_t)((sqrt(8.0 * item + 1) - 1) / 2);
    const int32_t k = e->pivot, row = k + 1 + below,
                  column = k + 1 + item - below * (below + 1) / 2;
    if (!enter(e))
        return;
    if (row == column)
        cblas_dsyrk(CblasColMajor, CblasLower, CblasNoTrans, rows_in(a, row), a->side, -1,
                    tile(a, row, k), a->side, 1, tile(a, row, row), a->side);
    else
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, rows_in(a, row), a->side, a->side, -1,
                    tile(a, row, k), a->side, tile(a, column, k), a->side, 1, tile(a, row, column),
                    a->side);
    if (item == 0)
        factor_tile(e, row);
    lapack_leave();
}

bool tiled_factorise(tiled_matrix *a, team *t, bool *definite, error *err)
{
    const size_t side = (size_t)a->side, work = 1 + side * side * side / FLOPS_PER_UNIT;
    elimination e = {.a = a, .definite = true, .err = err};
    bool ok = a->order == 0 || team_for(NULL, 1, work, factor_first, &e, err);
    for (int32_t left = a->tiles - 1; ok && !e.failed && e.definite && left > 0; left--, e.pivot++)
        ok = team_for(t, left, work, solve_tile, &e, err) &&
             team_for(t, left * (left + 1) / 2, 2 * work, update_tile, &e, err);
    ok = ok && !e.failed;
    *definite = ok && e.definite;
    return ok;
}
