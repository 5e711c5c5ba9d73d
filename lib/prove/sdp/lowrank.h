/* The semidefinite relaxation, maximise <M, X> / 2 with a unit diagonal, solved on X = V V'. Each
 * vector of V in turn moves to its best direction, and somewhat beyond. */
#ifndef SDP_LOWRANK_H
#define SDP_LOWRANK_H

#include "core/base/monitor.h"
#include "core/base/random.h"
#include "prove/sdp/prover.h"

/* V, with a unit vector for each vertex. Starts zeroed, or as a warm start. */
typedef struct {
    int32_t m, rank;
    double *vectors;
} factor;

typedef struct {
    double tolerance;
    /* The tolerance is relative to the lesser size of the relaxation's value from these origins. */
    double origins[2];
    int64_t iterations; /* the most */
    const monitor *watch;
} accuracy;

/* The gap between bound and relaxed value that the accuracy allows. */
double accuracy_gap(const accuracy *a, const spin_graph *g, double value);

typedef struct {
    double relaxed; /* the value at a point of the relaxation, less the constant; not a bound */
    int64_t iterations;
    bool converged;
} sdp_outcome;

/* Always leaves a certificate in c->y that is trivial or that the prover has accepted, unless it
 * fails. It can be cancelled, and V is then still a warm start. */
bool lowrank_solve(prover *p, const accuracy *wanted, rng *r, factor *v, certificate *c,
                   sdp_outcome *outcome, error *err);

#endif
