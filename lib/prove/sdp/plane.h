/* The plane projection method of Chalkis, Kleinert and Sofranac. For x'Qx + c'x it minimises r over
 * the shifts u for which
 *
 *     F(u, r) = [ r            -(c + u)' / 2 ]
 *               [ -(c + u) / 2  Diag(u) - Q  ]
 *
 * is positive semidefinite, by descent on the plane r = h. A certificate has y_i = u_i / 4. */
#ifndef SDP_PLANE_H
#define SDP_PLANE_H

#include "prove/sdp/lowrank.h"

typedef struct {
    bool warm;          /* start from c->y, if that is feasible */
    double good_enough; /* stop at a bound below this */
    const accuracy *wanted;
    int64_t restarts; /* from further inside, once a descent has jammed; the paper has none */
} plane_plan;

/* Leaves a certificate as lowrank_solve() does. The prover must be dense. It has no relaxed value
 * to measure a gap by, so `converged` only says that a stopping rule ended it. */
bool plane_solve(prover *p, const plane_plan *plan, certificate *c, sdp_outcome *outcome,
                 error *err);

#endif
