/* The problems of a stream side by side. Copies of one model form a family, and a setting in which
 * the runs of a family differ is swept. */
#ifndef REPORT_RUN_TABLE_H
#define REPORT_RUN_TABLE_H

#include "front/report/sections.h"

enum { MAX_SWEPT = 6 };

/* A number that the problem lacks is NaN. */
typedef struct {
    text name, status;
    size_t family;
    claim_support support; /* for its value being the optimum */
    bool checked;          /* qcheck has recomputed that value */
    record settings; /* a field TOOL/OPTION for each option of its steps, and TOOL/ for each tool */
    double value, bound, rounded, slacks, work, seconds;
    double solutions, apart;          /* if their diversity is measured */
    double scenarios, choices, share; /* of a study, which has no value */
} run_summary;

typedef struct {
    record seen; /* the first value of each setting */
    sense sense;
    size_t runs, leader; /* the leader is the first of its best runs */
} run_family;

/* Starts zeroed. */
typedef struct {
    run_summary *runs;
    size_t count, capacity;
    run_family *families;
    size_t family_capacity;
    point_list fingerprints; /* one for each family */
    text swept[MAX_SWEPT];   /* the keys of settings */
    size_t swept_count;
    size_t scenarios, optimal, infeasible, unsolved, checked;
    bool faults[FAULT_COUNT];
} run_table;

bool run_table_add(run_table *w, const problem_view *v, error *err);
void run_table_free(run_table *w);

/* A study and its worst cases are no rival runs, so they are not compared. */
bool run_table_is_one_study(const run_table *w);

/* The name of a swept setting, and its value in a run. */
void say_setting(text *out, const run_table *w, size_t setting);
void say_setting_value(text *out, const run_table *w, size_t setting, const run_summary *run);

/* "rho=10 seed=2", or the run's number if nothing is swept. */
void say_run(text *out, const run_table *w, size_t run);

/* The totals, and for a single family its best run. */
void run_table_totals(const run_table *w, block_list *s);

/* A row for each of the first `most` runs. */
void run_table_rows(const run_table *w, size_t most, block_list *s);

#endif
