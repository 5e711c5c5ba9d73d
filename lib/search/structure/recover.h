/* Finds the constraints that have been folded into a QUBO as penalties, from its coefficients
 * alone.
 *
 * That they were meant as constraints is a guess, and so is that an optimum keeps them. What is
 * certain is this identity, at every point and to within model.base.rounding:
 *
 *     sign * QUBO = sign * objective - (the sum of the penalties) - surplus
 *
 * So no point of the QUBO is better than the objective says, and the two agree on each point that
 * satisfies the rows and has its slack bits at their best. */
#ifndef STRUCTURE_RECOVER_H
#define STRUCTURE_RECOVER_H

#include "core/model/constrained.h"
#include "search/structure/recover_penalty.h"

typedef struct {
    int32_t n; /* the QUBO's variables */
    /* Over the variables that are not slack bits, in their order. Its rows are whole and exact, and
     * it has none if nothing was found. model.base.function is the objective. */
    constrained_model model;
    int32_t *origin; /* the QUBO's variable for each of the model's */
    penalty_list penalties;
    /* Positive terms on pairs within one-hot groups, beyond the groups' weights, in the QUBO's
     * variables. No feasible point pays any. */
    form surplus;
} recovered_model;

/* `f` is normalised, and `sign` is 1 to maximise it or -1 to minimise it. It can be cancelled. Free
 * the outcome even after a failure. */
bool recover(const form *f, int32_t n, double sign, recovered_model *r, error *err);
void recovered_free(recovered_model *r);

static inline bool recovered_any(const recovered_model *r)
{
    return r->model.rows.count > 0;
}

/* These append the points of one list to the other, translated. Slack bits get their best values.
 */
bool recovered_to_qubo(const recovered_model *r, const point_list *from, point_list *to,
                       error *err);
bool recovered_from_qubo(const recovered_model *r, const point_list *from, point_list *to,
                         error *err);

#endif
