/* What the checks of the several kinds of record share. */
#ifndef CHECK_AUDIT_H
#define CHECK_AUDIT_H

#include "base/monitor.h"
#include "model/solution.h"

typedef struct {
    const problem *problem;
    const monitor *watch;
    solution_list solutions;
    appraisal truth; /* the solutions' values, recomputed */
} audit;

/* Values and feasibility. The other checks rely on this one. */
bool check_solutions(const audit *a, error *err);

bool check_penalties(const problem *p, error *err);
bool check_goals(const audit *a, error *err);
bool check_diversity(const audit *a, size_t position, error *err);

/* Sets `bound` to what the certificate proves. */
bool check_certificate(const problem *p, const record *r, double *bound, error *err);
bool check_shift(const problem *p, const record *r, error *err);

/* The fixings and the bound that follow the step record of qfix at this position. */
bool check_fix_step(const audit *a, size_t position, error *err);

#endif
