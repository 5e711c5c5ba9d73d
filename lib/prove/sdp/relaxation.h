/* The semidefinite relaxation with cuts, by an augmented Lagrangian on X = V V' in single
 * precision. It only proposes y and multipliers. A prover decides what they are worth. Its
 * functions can be cancelled, after which it must be loaded again. */
#ifndef SDP_RELAXATION_H
#define SDP_RELAXATION_H

#include "core/base/random.h"
#include "prove/sdp/relaxation_state.h"

/* Takes a graph's weights, drops all cuts, and leaves V zero for the caller to fill. */
bool relaxation_load(relaxation *r, const spin_graph *g, int32_t rank, error *err);

/* Adds noise of this size to V, whose vectors need not be unit vectors before a round. */
void relaxation_perturb(relaxation *r, float size, rng *random);

/* Takes up to `steps` steps of L-BFGS, or fewer if the monitor expires. Then it updates the
 * multipliers and drops the idle cuts. */
bool relaxation_round(relaxation *r, int32_t steps, const monitor *watch, error *err);

/* The rank that suits a graph of m vertices. */
int32_t relaxation_rank(int32_t m);

/* A team for a graph of m vertices, or NULL if one would not pay. */
team *relaxation_team(int32_t m, int32_t threads);

static inline certificate relaxation_certificate(const relaxation *r)
{
    return (certificate){r->y, r->cuts.items, r->cuts.count};
}

void relaxation_free(relaxation *r);

#endif
