/* Gives each constraint a penalty record, with the slack reduction of Verma and Lewis. */
#ifndef PENALTY_REDUCE_H
#define PENALTY_REDUCE_H

#include "convert/penalty/plan.h"
#include "core/model/problem.h"

typedef struct {
    const reduce_plan *plan;
    notice_handler notice;
    /* Receives the problem for each rho and weight but the last pair, which is left in it. */
    bool (*emit)(const problem *p, error *err);
} reduce_request;

/* Replaces the problem's penalties. Its last record must be this tool's step, which is rewritten to
 * name the one rho and weight of each copy. */
bool reduce_problem(problem *p, const reduce_request *request, error *err);

#endif
