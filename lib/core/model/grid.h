/* Searches and proofs run in integers, so that they neither drift nor depend on the CPU. A grid is
 * the unit in which a form's coefficients are whole. A point's score is its value, less the offset,
 * in that unit. */
#ifndef MODEL_GRID_H
#define MODEL_GRID_H

#include "core/base/arithmetic.h"
#include "core/model/form.h"

/* No score reaches this, so sums and differences of a few scores cannot overflow. */
#define SCORE_LIMIT (INT64_C(1) << 60)

typedef enum {
    GRID_WHOLE,   /* the unit is the gcd of whole coefficients */
    GRID_DECIMAL, /* the same, after a shift of the decimal point */
    GRID_ROUNDED, /* other reals, rounded to 2^-58 of their total size */
} grid_kind;

typedef struct {
    grid_kind kind;
    int32_t places; /* of a decimal grid */
    double unit;
    double error;   /* bounds |offset + unit * score - value| */
    double typical; /* the mean size of a coefficient */
} grid;

grid grid_choose(const form *f);

static inline int64_t grid_round(const grid *g, double coefficient)
{
    return round64(g->unit == 1 ? coefficient : coefficient / g->unit);
}

/* What rounding to the grid has really taken from sign * f: at every point, that lies at most
 * `above` over sign * offset + unit * score, and at most `below` under it. */
typedef struct {
    double above, below;
} grid_residual;

grid_residual grid_measure_residual(const grid *g, const form *f, double sign);

/* A vertex of the spin graph whose field is at most this, on a rounded grid, counts as having none.
 * The fields of a real max-cut model are rounding noise, which would hide its symmetry. */
static inline int64_t grid_field_noise(int64_t row_size, int64_t degree)
{
    return (row_size >> 50) + degree;
}

/* The most by which a point that is optimal on the form's spin graph can miss its true optimum. */
double grid_optimum_loss(const form *f);

/* The least score whose value, less the offset, is at least `value`. It stops at +-SCORE_LIMIT. */
int64_t grid_at_least(const grid *g, double value);

#endif
