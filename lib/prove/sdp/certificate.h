/* Proofs of bounds. Let M have a graph's weights, plus each cut's multiplier on the pairs of its
 * literals. If S = Diag(y) - M / 2 is positive semidefinite, then s'Ss >= 0 and the cuts give
 *
 *     value - constant <= sum of y + sum of multiplier * allowance.
 *
 * S is always rebuilt in double precision from the graph's whole weights, however y was found. */
#ifndef SDP_CERTIFICATE_H
#define SDP_CERTIFICATE_H

#include "prove/sdp/cuts.h"

/* It borrows both arrays. */
typedef struct {
    double *y;
    const cut *cuts;
    size_t cut_count;
} certificate;

/* What the certificate proves if a prover accepts it, with all rounding allowed for: a bound on the
 * graph's value less its constant. */
double certificate_bound(const spin_graph *g, const certificate *c);

/* Lowers a bound on the graph's value, constant included, to the greatest of its `values` that such
 * a certificate allows. */
int64_t certificate_lower(const spin_graph *g, lattice values, const certificate *c, int64_t bound);

/* The same for a number that is proven to bound the value less the constant. */
int64_t bound_lower(const spin_graph *g, lattice values, double proven, int64_t bound);

/* Sets y so that S is diagonally dominant, which needs no factorisation. There must be no cuts. */
void certificate_make_trivial(const spin_graph *g, certificate *c);

bool certificate_is_trivial(const spin_graph *g, const certificate *c);

/* Raises y a little, so that the factorisation succeeds with any BLAS and on any CPU. */
void certificate_add_margin(const spin_graph *g, certificate *c);

/* How far S may be from semidefinite, in norm, if its Cholesky factorisation completes. */
double factorisation_error(const spin_graph *g, const double *y);

#endif
