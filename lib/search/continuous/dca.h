/* DCA on f + tau p with a rising tau, for a batch of starts. The convex part is sigma |x|^2 / 2 and
 * the box, so each subproblem falls apart into one for each variable. */
#ifndef CONTINUOUS_DCA_H
#define CONTINUOUS_DCA_H

#include "search/continuous/reformulation.h"
#include "search/continuous/relaxed.h"
#include "search/tabu/budget.h"

typedef struct {
    binary_penalty penalty;
    box_form box;
    int32_t iterations;
    float inertia; /* the fraction of the last step that is taken again; 0 for plain DCA */
} dca_plan;

enum { DEFAULT_ITERATIONS = 100 };
#define DEFAULT_INERTIA 0.95

/* A thread's workspace. */
typedef struct {
    batch *x, *earlier, *gradient;
    batch *multipliers; /* for each row */
} dca_state;

/* Free it even after a failure. */
bool dca_init(dca_state *s, const relaxed_model *r, error *err);
void dca_free(dca_state *s);

/* Leaves the last iterates in s->x. The first lane starts from `warm`, unless that is NULL. */
void dca_run(dca_state *s, const relaxed_model *r, const dca_plan *plan, const uint64_t *warm,
             job_budget *job);

/* The point nearest to one lane's iterate. */
void dca_round(const dca_state *s, int32_t n, int32_t start, uint64_t *x);

#endif
