/* From the multipliers of the lifted relaxation to a certificate. */
#ifndef SDP_LIFTED_DUAL_H
#define SDP_LIFTED_DUAL_H

#include "prove/sdp/lifted.h"

/* Certificates that lack only the products of the equations. */
typedef struct {
    product_certificate best, latest;
    double promise; /* about what the best will prove; INFINITY for none */
} lifted_proposals;

#define NO_PROPOSALS ((lifted_proposals){.promise = __builtin_inf()})

void lifted_proposals_free(lifted_proposals *p);

/* After a round, makes a proposal and keeps the better. Both functions can be cancelled. */
bool lifted_propose(lifted *l, lifted_proposals *p, error *err);

/* Completes a proposal whose promise is finite, once, for products_test(). */
bool lifted_complete(const lifted *l, product_certificate *c, error *err);

#endif
