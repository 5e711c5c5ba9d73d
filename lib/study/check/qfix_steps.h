/* What a step of qfix claims: its fixings, each checked by its reason, and its bound. */
#ifndef CHECK_QFIX_STEPS_H
#define CHECK_QFIX_STEPS_H

#include "study/check/flows.h"

/* Starts zeroed, but for the problem. It must not move. */
typedef struct {
    const problem *problem;
    bool built;
    fixing_checker checker;
    flow_finder flows;
    int8_t *spins; /* room for a point */
    double loss;   /* the most that a fixing made on the grid can cost */
    bool coarse;   /* that is more than may pass for rounding */

    const record *step;     /* the one under way, or NULL */
    bool all_optima_remain; /* after the fixings so far */
    int32_t *probes;        /* for each vertex, once the step's rules have been run again */
} qfix_steps;

bool qfix_step_start(qfix_steps *q, const record *step, error *err);
bool qfix_step_check(qfix_steps *q, const record *fix, error *err);

/* Under the fixings so far, by the strongest of the step's rules. */
bool qfix_step_bound(qfix_steps *q, objective_bound *bound, error *err);

void qfix_steps_free(qfix_steps *q);

#endif
