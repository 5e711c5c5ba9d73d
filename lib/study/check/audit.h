/* What the checks of the several kinds of record share. Each check fails at a claim that the stream
 * refutes, and passes one that it can neither verify nor refute to audit_unverified(). */
#ifndef CHECK_AUDIT_H
#define CHECK_AUDIT_H

#include "core/base/monitor.h"
#include "core/model/encoding.h"
#include "core/model/rounding.h"
#include "core/model/solution.h"
#include "study/check/unverified.h"

typedef struct {
    const problem *problem;
    const monitor *watch;
    check_findings *findings;
    bit_encoding encoding;
    solution_list solutions;
    objective_values truth; /* the solutions' values, recomputed */
    double best;            /* among those of the feasible ones, or NaN */
    release_fault *faults;  /* for each record */
    size_t sound_fixings;   /* so many fix records, from the first on, are verified */
    objective_bound proven; /* the tightest bound that is verified so far */
    bool proven_infeasible;
} audit;

static inline const record *audit_solution_record(const audit *a, size_t k)
{
    return &a->problem->records.items[a->solutions.items[k].record];
}

/* What the claims of qbnb rest on. */
#define UNVERIFIED_TREE "the tree of qbnb"

/* `what` completes "not verified: ", and must be a constant. */
bool audit_unverified(audit *a, const record *r, const char *what, error *err);

/* Notes a bound that has been verified for the model with so many fixings. */
void audit_prove(audit *a, objective_bound bound, size_t fixings);

/* Whether a fault of an earlier release may have touched the record. That brings a warning. */
bool audit_is_suspect(const audit *a, const record *r);

/* The latest step of this tool above the record, or NULL. */
const record *audit_step_above(const audit *a, const record *r, const char *tool);
bool audit_has_step_below(const audit *a, const record *r, const char *tool);

/* Whether qhamming --select may have dropped solutions that the record speaks of. */
bool audit_is_selected_after(const audit *a, const record *r);

/* Values and feasibility. The other checks rely on this one. */
bool check_solutions(const audit *a, error *err);
bool check_diversity(const audit *a, error *err);

/* The names of integers and constants. encoding_read() has checked the rest. */
bool check_names(audit *a, error *err);

bool check_goals(audit *a, error *err);
bool check_penalties(audit *a, error *err);
bool check_studies(audit *a, error *err);
bool check_open_work(audit *a, error *err);

/* These four set what is proven, in this order, and the last compares all other claims with it. */
bool check_fixings(audit *a, error *err);
bool check_certificates(audit *a, error *err);
bool check_proofs(audit *a, error *err);
bool check_exhaustive_searches(audit *a, error *err);
bool check_bounds_and_results(audit *a, error *err);

#endif
