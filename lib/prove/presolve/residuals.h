/* The arcs of the network in network.h, and the state of a flow on them. */
#ifndef PRESOLVE_RESIDUALS_H
#define PRESOLVE_RESIDUALS_H

#include "core/base/monitor.h"
#include "prove/spin/graph.h"

typedef struct {
    int32_t nodes;
    const monitor *watch;
    uint32_t *start; /* the arcs of each node */
    literal *head;
    uint32_t *reverse;
    int64_t *residual;
    int32_t *level; /* after network_flow(): not 0 for the nodes that the source reaches */
    literal *queue; /* and those nodes, `reached` of them */
    int32_t reached;
    uint32_t *cursor, *path;
    bool maximal;  /* the last flow was not stopped early */
    int64_t bound; /* set by whoever sends the flow from literal 0 */
    int64_t work;  /* arcs visited */
} network;

#endif
