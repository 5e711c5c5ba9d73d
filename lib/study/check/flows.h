/* Finds the maximum flows that the checker of fixings asks for. */
#ifndef CHECK_FLOWS_H
#define CHECK_FLOWS_H

#include "prove/certify/flow_moves.h"
#include "verify/fixings/fixings.h"

typedef struct {
    flow_proposer proposer; /* first, so that its address is this one's */
    spin_graph whole;
    remainder_graph rest;
    network network;
    int64_t *saved; /* the residuals of roof duality, once a probe has changed them */
    flow_writer writer;
} flow_finder;

flow_finder flow_finder_start(void);
void flow_finder_free(flow_finder *f);

#endif
