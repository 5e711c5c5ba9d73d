/* Presolves a user's problem, and reports the outcome as records. */
#ifndef PRESOLVE_FIX_H
#define PRESOLVE_FIX_H

#include "presolve/presolve.h"
#include "spin/model.h"

/* In the order of the rule levels, and ends with NULL. */
extern const char *const rule_level_names[];

/* RULES_ALL for a name that is not known. */
rule_level rule_level_named(span name);

typedef struct {
    spin_model model; /* of the whole first objective: variable i is vertex i + 1 */
    presolver presolver;
} fix_run;

/* Presolves from the fix records among the first `records` of the problem. With constraints, it
 * uses dominance only, and only on variables that are in none. Free it even after a failure. */
bool fix_run_start(const problem *p, size_t records, rule_level level, const monitor *watch,
                   fix_run *run, error *err);
void fix_run_free(fix_run *run);

/* A margin of the presolver in the objective's units. */
double fix_run_margin(const fix_run *run, int64_t margin);

double fix_run_bound(const fix_run *run);

/* Adds the fixings, the near misses, the bound, the result, and a solution if all is fixed. */
bool fix_problem(problem *p, rule_level level, const monitor *watch, bool timings, error *err);

#endif
