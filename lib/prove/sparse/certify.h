/* Bounds a user's problem by regions, and adds the `decomposition` record that proves it. */
#ifndef SPARSE_CERTIFY_H
#define SPARSE_CERTIFY_H

#include "core/model/result.h"

typedef struct {
    const char *tool;
    double tolerance;   /* it stops once the bound is this near the best solution, relatively */
    int64_t iterations; /* the most passes over the regions, give or take a stage; or -1 */
    solver_run run;
} regions_request;

/* Constraints are left aside. */
bool certify_by_regions(problem *p, const regions_request *request, error *err);

#endif
