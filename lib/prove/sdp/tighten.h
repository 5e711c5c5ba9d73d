/* Tightens a plain semidefinite bound with triangle inequalities. */
#ifndef SDP_TIGHTEN_H
#define SDP_TIGHTEN_H

#include "prove/sdp/lowrank.h"

/* Starts from the plain optimum V, whose certificate is y. If it proves a lower bound, it replaces
 * y and the cuts and sets `improved`. The prover must be dense. It can be cancelled. */
bool tighten_with_triangles(prover *p, const accuracy *wanted, rng *random, const factor *v,
                            double *y, cut_list *cuts, sdp_outcome *outcome, bool *improved,
                            error *err);

#endif
