/* How hard a semidefinite bound presses on a problem's rows. The weights in the stream would make
 * the relaxation too stiff to solve, and any others give a bound that is as valid. */
#ifndef SDP_STRENGTH_H
#define SDP_STRENGTH_H

#include "core/model/problem.h"
#include "prove/sdp/lowrank.h"

typedef struct {
    double strength; /* for working_relaxed(); 0 leaves the rows aside */
    factor v;        /* where the run at that strength ended; empty at 0 */
    int64_t sweeps;  /* that such a run may take */
} strength_choice;

/* The strength at which a short run gives the best bound. The caller frees v.vectors in any case.
 */
bool choose_strength(const problem *p, size_t fixings, const monitor *watch,
                     strength_choice *choice, error *err);

#endif
