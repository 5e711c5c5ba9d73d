/* Tests certificates for one graph by factorising S, dense or sparse.
 *
 * Each function here fails if memory runs out or the work is cancelled (base/cancel.h). That says
 * nothing of the certificate, and the prover is then good only for closing. */
#ifndef SDP_PROVER_H
#define SDP_PROVER_H

#include "core/base/monitor.h"
#include "core/base/team.h"
#include "prove/sdp/certificate.h"
#include "prove/sdp/sparse_factor.h"
#include "prove/sdp/tiled_factor.h"

typedef struct {
    const spin_graph *graph;
    double flops; /* of one factorisation; INFINITY if it is out of reach */
    tiled_matrix dense;
    int32_t *place; /* of each vertex in that; -1 for one that is eliminated before */
    double *column; /* room for such an elimination */
    sparse_factor *sparse;
    double *trial; /* room for a y */
    team *team;    /* the caller may lend one, for all work on this graph */
} prover;

/* It cancels the work if not even one factorisation could end in time. Close it in any case. */
bool prover_open(prover *p, const spin_graph *g, bool with_cuts, error *err);
void prover_close(prover *p);

/* A copy of the monitor that expires soon enough to leave time for a certificate. */
monitor prover_leave_time(const prover *p, const monitor *watch);

/* Sets `accepted` only if S is semidefinite, to within what certificate_bound() allows for. */
bool prover_test(prover *p, const certificate *c, bool *accepted, error *err);

/* Adds `total` to y, spread over the vertices, if that makes it acceptable. */
bool prover_try_raising(prover *p, certificate *c, double total, bool *accepted, error *err);

/* Totals to try: `first`, and then `growth` times more each time, while that is below `most`. */
typedef struct {
    double first, growth, most;
} repair_plan;

bool prover_repair(prover *p, certificate *c, repair_plan plan, bool *accepted, error *err);

#endif
