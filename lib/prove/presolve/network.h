/* The flow network of roof duality. It has a node for each literal of a graph. An edge of weight w
 * joins the two pairs of literals that it wants equal, each with capacity |w|. Any spins give a cut
 * between literal 0 and its opposite, whose capacity is what they lose against
 * graph_trivial_bound(). So that bound less any flow between those two is a bound. */
#ifndef PRESOLVE_NETWORK_H
#define PRESOLVE_NETWORK_H

#include "core/base/monitor.h"
#include "prove/spin/graph.h"

enum { LITERAL_TRUE = 0 };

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

/* Free it even after a failure. */
bool network_build(network *net, const spin_graph *g, const monitor *watch, error *err);
void network_free(network *net);

/* Adds flow from a literal to its opposite, until no more fits or it exceeds `enough`. What it has
 * sent when it is stopped or cancelled is a flow too. */
int64_t network_flow(network *net, literal source, int64_t enough);

#endif
