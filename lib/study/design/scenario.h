/* What a scenario says of itself, and what solvers have found in it. */
#ifndef DESIGN_SCENARIO_H
#define DESIGN_SCENARIO_H

#include "core/model/problem.h"

typedef enum { DESIGN_ORTHOGONAL, DESIGN_RANDOM, DESIGN_WORST } design_kind;

extern const char *const design_names[];

/* Of a scenario or study record. */
design_kind design_of(const record *r);

/* The order of the Hadamard matrix for so many ranges: the power of two at or above. */
size_t orthogonal_order(size_t factors);

/* Twice that order, or one if nothing varies. */
size_t orthogonal_rows(size_t factors);

/* Whether a factor is at its low end in a row, both counted from 0. The first row has all high. */
static inline bool orthogonal_is_low(size_t order, size_t row, size_t factor)
{
    return __builtin_parityll(row & factor) != (row >= order);
}

/* Drops the records that hold for the present coefficients only: solutions, bounds, fixings, open
 * nodes and the like. Steps, penalties, a proof of infeasibility and unknown records stay. */
void scenario_forget(problem *p);

/* Values are recomputed from the model. One that is not known is NaN. */
typedef struct {
    uint64_t *x; /* the best feasible solution, or NULL; the caller frees it */
    double value, bound;
    bool proven, infeasible;
} verdict;

bool scenario_verdict(const problem *p, verdict *v, error *err);

/* By how much the alternative beats x, or 0. */
double scenario_loss(const objective *o, const uint64_t *x, const uint64_t *alternative);

/* What a worst-case scenario shows about the solution that it was made for. */
typedef struct {
    double own;         /* that solution's value here */
    double least, most; /* its greatest regret lies between these; `most` may be NaN */
    bool exact;
} regret;

bool scenario_regret(const problem *p, const record *scenario, const verdict *v, regret *r,
                     error *err);

/* Packs a field of bits, which the schema has checked. The caller frees it. */
uint64_t *scenario_point(const record *r, const char *key, int32_t n, error *err);

#endif
