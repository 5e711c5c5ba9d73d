/* What the checks of a study's findings share. The scenarios are not in the stream, but the box
 * and the design give their coefficients again. */
#ifndef CHECK_STUDY_AUDIT_H
#define CHECK_STUDY_AUDIT_H

#include "study/check/audit.h"
#include "study/design/rows.h"
#include "study/surface/study.h"

#define UNVERIFIED_OPTIMA "the optima of the scenarios"
#define UNVERIFIED_FINDINGS "findings whose scenarios the stream does not give"

typedef struct {
    audit *audit;
    const record *head; /* the study record */
    int64_t solved;
    study study;
    /* The problem, with the objectives of the study's model, which the checks set to one scenario
     * after another. */
    problem scenario;
    /* By how much a figure may be off. It is 0 unless they come from release 0.1.0 or from another
     * program. */
    double noise;
} study_audit;

/* Bounds the rounding of any figure of the study, from the size of all its terms. It changes the
 * present scenario. */
double study_rounding(const study_audit *c);

/* Fails if the record has this number, and it is further from the fact than the tolerance. */
bool study_compare(const study_audit *c, const record *r, const char *key, double fact,
                   double tolerance, error *err);

/* Packs the bits of this field, and fails unless they are feasible. The caller frees *x. */
bool study_feasible_point(const study_audit *c, const record *r, const char *key, uint64_t **x,
                          error *err);

/* The record claims that nothing beats `limit` in the present scenario, where x is a good point. */
bool check_scenario_limit(const study_audit *c, const record *r, double limit, const uint64_t *x,
                          error *err);

bool check_findings_of_study(study_audit *c, error *err);
bool check_regrets(study_audit *c, error *err);
bool check_predictions(study_audit *c, error *err);

#endif
