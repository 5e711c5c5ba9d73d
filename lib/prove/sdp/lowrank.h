/* The semidefinite relaxation, maximise <M, X> / 2 with a unit diagonal, solved on X = V V' by the
 * mixing method. */
#ifndef SDP_LOWRANK_H
#define SDP_LOWRANK_H

#include "core/base/monitor.h"
#include "core/base/random.h"
#include "prove/sdp/mixing.h"
#include "prove/sdp/prover.h"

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

/* A team for lowrank_solve() on this graph, or NULL if one would not pay. */
team *lowrank_team(const spin_graph *g, int32_t threads);

/* Always leaves a certificate in c->y that is trivial or that the prover has accepted, unless it
 * fails. It can be cancelled, and V is then still a warm start. */
bool lowrank_solve(prover *p, const accuracy *wanted, rng *r, factor *v, certificate *c,
                   sdp_outcome *outcome, error *err);

#endif
