/* Searches and proofs run in integers, so that they neither drift nor depend on the CPU. A grid is
 * the unit in which a form's coefficients are whole. A point's score is its value, less the offset,
 * in that unit. */
#ifndef MODEL_GRID_H
#define MODEL_GRID_H

#include "base/arithmetic.h"
#include "model/form.h"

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

/* The least score whose value, less the offset, is at least `value`. It stops at +-SCORE_LIMIT. */
int64_t grid_at_least(const grid *g, double value);

#endif
