/* The findings of a study. */
#include "check/audit.h"

bool check_studies(audit *a, error *err)
{
    const record *const study = records_last(&a->problem->records, "study");
    return study == NULL || audit_unverified(a, study, "the optima of the scenarios", err);
}
