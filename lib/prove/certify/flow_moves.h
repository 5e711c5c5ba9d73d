/* The flow in a network of roof duality, as moves of a `search` step. */
#ifndef CERTIFY_FLOW_MOVES_H
#define CERTIFY_FLOW_MOVES_H

#include "core/base/text.h"
#include "prove/presolve/presolver.h"

/* Starts zeroed. */
typedef struct {
    int64_t *written; /* for each arc of the remainder; NULL before the first flow of a network */
} flow_writer;

/* Appends what takes the checker from the flow that was written last to the network's. The vertices
 * are those of the whole graph. */
bool flow_write(flow_writer *w, const remainder_graph *rest, const network *net, text *moves,
                error *err);

/* Call it before the flows of another network, and at the end. */
void flow_forget(flow_writer *w);

#endif
