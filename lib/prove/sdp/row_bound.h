/* Bounds a whole problem by the relaxations that hold its rows: the linear and the lifted one. */
#ifndef SDP_ROW_BOUND_H
#define SDP_ROW_BOUND_H

#include "core/base/monitor.h"
#include "core/base/random.h"
#include "prove/sdp/product_records.h"

typedef struct {
    double tolerance;   /* the relative progress below which it stops */
    int64_t iterations; /* the most of each relaxation, or -1 for their own limits */
    bool cuts;
    const monitor *watch;
    rng *random;
} row_bound_plan;

/* Starts zeroed. Free proof.certificate. */
typedef struct {
    row_proof proof;
    double bound; /* that it proves, of the graph's value less its constant; INFINITY for none */
    int64_t iterations;
    bool converged;
} row_bound;

/* Whether the lifted relaxation is solved for it. */
bool row_bound_lifts(const certified_model *m);

/* If it is cancelled, `found` has the best that was proven before. */
bool row_bound_solve(certified_model *m, const row_bound_plan *plan, row_bound *found, error *err);

#endif
