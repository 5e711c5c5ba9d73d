/* The search for one feasible point by propagation and clause learning, as in a SAT solver. It
 * finds the few points of tight scheduling and covering models, which local moves miss. */
#ifndef CONSTRAINED_CLAUSE_LEARNING_H
#define CONSTRAINED_CLAUSE_LEARNING_H

#include "core/base/order.h"
#include "search/constrained/propagator.h"
#include "search/tabu/budget.h"

typedef enum { LEARNING_PAUSED, LEARNING_FOUND, LEARNING_EXHAUSTED } learning_status;

typedef struct {
    propagator p;
    learning_status status;
    bool *phase; /* the value that each variable had last, and gets first */
    /* The variables in the order of their latest conflicts. None newer than `next` is free. */
    int32_t *older, *newer, newest, next;
    int64_t *stamp, clock;
    bool *seen;
    int32_t *clause, *causes;
    scored_index *analysed;
    int64_t conflicts, restarts, restart_at;
    int32_t reduce_at;
} clause_learner;

/* `guess` gives the first phases. Free it even after a failure. */
bool learner_init(clause_learner *l, const constrained_model *m, const uint64_t *guess, error *err);
void learner_free(clause_learner *l);

/* Goes on until the job is spent, at so much work for each move, or the status changes. A point
 * that is found is written to x. It keeps the whole rows, and so need not keep those that were
 * rounded. */
void learner_run(clause_learner *l, job_budget *job, int64_t move_work, uint64_t *x);

#endif
