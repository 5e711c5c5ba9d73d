#include "prove/presolve/small_flow.h"

#include "core/base/arithmetic.h"

#include <string.h>

enum { MOST_NODES = 128 };

__extension__ typedef unsigned __int128 node_set;

typedef struct {
    network *net;
    literal source, sink;
    node_set open[MOST_NODES];             /* the heads of the arcs that are not full */
    node_set layers[MOST_NODES + 1];       /* by distance from the source, without dead ends */
    uint8_t place[MOST_NODES][MOST_NODES]; /* of an arc among those of its tail, by its head */
} small_network;

static inline node_set only(literal node)
{
    return (node_set)1 << node;
}

static inline literal lowest(node_set nodes)
{
    const uint64_t low = (uint64_t)nodes;
    return low != 0 ? __builtin_ctzll(low) : 64 + __builtin_ctzll((uint64_t)(nodes >> 64));
}

/* False unless each node's arcs come in the order of their heads, in which they are tried here. */
static bool list_arcs(small_network *s)
{
    const network *const net = s->net;
    bool ordered = true;
    for (literal from = 0; from < net->nodes; from++) {
        node_set open = 0;
        literal last = -1;
        for (uint32_t arc = net->start[from]; arc < net->start[from + 1]; arc++) {
            const literal to = net->head[arc];
            open |= (node_set)(net->residual[arc] > 0) << to;
            s->place[from][to] = (uint8_t)(arc - net->start[from]);
            ordered &= to > last;
            last = to;
        }
        s->open[from] = open;
    }
    return ordered;
}

/* True if the source reaches the sink. Only then does it count as work. */
static bool label_layers(small_network *s)
{
    const uint32_t *const start = s->net->start;
    node_set seen = only(s->source), layer = seen;
    int64_t work = 0;
    int32_t depth = 0;
    for (; layer != 0; depth++) {
        node_set next = 0;
        s->layers[depth] = layer;
        for (layer &= ~only(s->sink); layer != 0; layer &= layer - 1) {
            const literal from = lowest(layer);
            next |= s->open[from];
            work += start[from + 1] - start[from];
        }
        layer = next & ~seen;
        seen |= layer;
    }
    s->layers[depth] = 0;
    if ((seen & only(s->sink)) == 0)
        return false;
    s->net->work += work;
    return true;
}

/* Saturates the path through these nodes, and cuts it back to before its first full arc. */
static int64_t augment(small_network *s, const literal *nodes, int32_t *length)
{
    network *const net = s->net;
    uint32_t arcs[MOST_NODES];
    int64_t amount = INT64_MAX;
    int32_t narrowest = 0;
    for (int32_t k = 0; k < *length; k++) {
        arcs[k] = net->start[nodes[k]] + s->place[nodes[k]][nodes[k + 1]];
        narrowest = net->residual[arcs[k]] < amount ? k : narrowest;
        amount = min64(amount, net->residual[arcs[k]]);
    }
    for (int32_t k = 0; k < *length; k++) {
        net->residual[arcs[k]] -= amount;
        net->residual[net->reverse[arcs[k]]] += amount;
        s->open[nodes[k]] ^= (node_set)(net->residual[arcs[k]] == 0) << nodes[k + 1];
        s->open[nodes[k + 1]] |= only(nodes[k]);
    }
    net->work += *length;
    *length = narrowest;
    return amount;
}

static int64_t push_blocking_flow(small_network *s)
{
    literal nodes[MOST_NODES + 1];
    int64_t total = 0;
    nodes[0] = s->source;
    for (int32_t length = 0; length >= 0;) {
        const literal at = nodes[length];
        const node_set onward = s->open[at] & (s->layers[length + 1] | only(s->sink));
        if (onward == 0) {
            s->layers[length--] &= ~only(at);
            continue;
        }
        nodes[++length] = lowest(onward);
        if (nodes[length] == s->sink)
            total += augment(s, nodes, &length);
    }
    return total;
}

void small_flow(network *net, literal source, int64_t enough, int64_t *total)
{
    if (net->nodes > MOST_NODES)
        return;
    small_network s;
    s.net = net;
    s.source = source;
    s.sink = source ^ 1;
    memset(s.layers, 0, sizeof s.layers);
    memset(s.open, 0, sizeof s.open);
    if (!list_arcs(&s))
        return;
    while (*total <= enough && label_layers(&s))
        *total += push_blocking_flow(&s);
}
