/* Presolves a user's problem, and reports the outcome as records. */
#ifndef PRESOLVE_FIX_H
#define PRESOLVE_FIX_H

#include "prove/presolve/presolve.h"
#include "prove/spin/model.h"

/* In the order of the rule levels, and ends with NULL. */
extern const char *const rule_level_names[];

/* RULES_ALL for a name that is not known. */
rule_level rule_level_named(span name);

/* What to do where huge terms make the grid too coarse to tell the others apart. */
typedef enum {
    TIES_KEPT,   /* fix only by dominance, and only by more than the grid's rounding */
    TIES_BROKEN, /* apply all rules as they are, which is what release 0.1.0 did */
} tie_policy;

typedef struct {
    double loss;      /* the most that a fixing made on the grid can cost */
    spin_model model; /* of the whole first objective: variable i is vertex i + 1 */
    presolver presolver;
} fix_run;

/* Assumes the fix records among the first `records` of the problem. Free it even after a failure.
 */
bool fix_run_open(const problem *p, size_t records, const monitor *watch, fix_run *run, error *err);

/* Whether the grid is so coarse, given grid_optimum_loss(). */
bool fix_grid_is_coarse(const form *f, double loss);

/* Presolves. With constraints, it uses the rules of row_rules.h in place of roof duality. */
bool fix_run_apply(const problem *p, rule_level level, tie_policy ties, fix_run *run, error *err);

void fix_run_free(fix_run *run);

/* A margin of the presolver in the objective's units. */
double fix_run_margin(const fix_run *run, int64_t margin);

objective_bound fix_run_bound(const fix_run *run);

/* Adds the fixings, the near misses, the bound, the result, and a solution if all is fixed. */
bool fix_problem(problem *p, rule_level level, const monitor *watch, bool timings, error *err);

#endif
