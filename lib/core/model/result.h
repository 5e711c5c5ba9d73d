/* The record with which a solver sums up its run. */
#ifndef MODEL_RESULT_H
#define MODEL_RESULT_H

#include "core/base/monitor.h"
#include "core/model/rounding.h"

typedef enum {
    STATUS_OPTIMAL,
    STATUS_INFEASIBLE,
    STATUS_GOAL_MET,
    STATUS_GOAL_MISSED,
    STATUS_LIMIT,
    STATUS_INTERRUPTED,
    STATUS_DONE,
} result_status;

/* What every solver is given for one problem. */
typedef struct {
    uint64_t seed;
    int32_t threads;
    bool timings; /* clock readings may enter the stream */
    monitor watch;
} solver_run;

/* After a signal, any status short of a proof or a goal met becomes "interrupted". */
record result_start(const char *by, result_status status, const monitor *watch);

/* The problem is infeasible, as no point satisfies this one constraint. */
record result_impossible(const char *by, const constraint *c);

/* Adds the record, with the seconds that `timed` has run unless that is NULL. It fails instead
 * if the record says infeasible and the problem has a feasible solution. */
bool result_add(problem *p, record r, const monitor *timed, error *err);

/* What a tool that proves things has found. A value or bound that it lacks is NaN. */
typedef struct {
    const char *by;
    result_status status;
    double value; /* the best of all the problem's solutions, recomputed */
    objective_bound bound;
} proof_summary;

/* A result record with the value, the bound and their relative gap. */
record proof_result(const proof_summary *summary, const monitor *watch);

/* Adds a bound record, and then the result as result_add() does. It fails instead if a solution of
 * the problem beats the bound, or if the status is optimal and the bound does not meet the value.
 */
bool proof_add(problem *p, const proof_summary *summary, record result, const monitor *timed,
               error *err);

#endif
