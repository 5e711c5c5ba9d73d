#include "prove/presolve/network.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/base/threshold.h"
#include "prove/presolve/small_flow.h"

static void add_link(network *net, literal a, literal b, int64_t capacity)
{
    const uint32_t forward = net->cursor[a]++, backward = net->cursor[b]++;
    net->head[forward] = b;
    net->head[backward] = a;
    net->reverse[forward] = backward;
    net->reverse[backward] = forward;
    net->residual[forward] = net->residual[backward] = capacity;
}

bool network_build(network *net, const spin_graph *g, const monitor *watch, error *err)
{
    const size_t arcs = 2 * graph_arcs(g);
    *net = (network){.nodes = 2 * g->m, .watch = watch};
    if (arcs >= UINT32_MAX)
        return FAIL(err, "the model has too many terms for roof duality; use --rules dominance");
    if (!NEW(net->start, net->nodes + 1, err) || !NEW(net->head, arcs, err) ||
        !NEW(net->reverse, arcs, err) || !NEW(net->residual, arcs, err) ||
        !NEW(net->level, net->nodes, err) || !NEW(net->queue, net->nodes, err) ||
        !NEW(net->cursor, net->nodes, err) || !NEW(net->path, net->nodes, err))
        return false;
    for (literal l = 0; l < net->nodes; l++) {
        const int32_t i = literal_vertex(l);
        net->cursor[l] = net->start[l];
        net->start[l + 1] = net->start[l] + (uint32_t)(g->start[i + 1] - g->start[i]);
    }
    /* Vertex 0 comes first, so each node tries its arc to the sink before any other. */
    for (int32_t i = 0; i < g->m; i++) {
        if (!cancel_point(2 * graph_degree(g, i), err))
            return false;
        EACH_EDGE (k, g, i) {
            if (g->column[k] < i)
                continue;
            const literal wanted = literal_of(g->column[k], g->weight[k] < 0);
            add_link(net, literal_of(i, false), wanted, abs64(g->weight[k]));
            add_link(net, literal_of(i, true), wanted ^ 1, abs64(g->weight[k]));
        }
    }
    return true;
}

void network_free(network *net)
{
    free(net->start);
    free(net->head);
    free(net->reverse);
    free(net->residual);
    free(net->level);
    free(net->queue);
    free(net->cursor);
    free(net->path);
    *net = (network){0};
}

/* Books the network's work only now and then, as the loops that ask are tight. */
static inline bool is_cancelled(int64_t work, int64_t period, int64_t *booked)
{
    if (work - *booked <= period)
        return false;
    const size_t done = (size_t)(work - *booked);
    *booked = work;
    return cancel_requested(done);
}

/* Labels nodes by their distance from the source, and is true if the sink is among them. The
 * search goes on past the sink's distance, so that one phase finds paths of many lengths. */
static bool label_levels(network *net, literal source)
{
    for (int32_t k = 0; k < net->reached; k++)
        net->level[net->queue[k]] = 0;
    int32_t count = 0;
    const int64_t period = threshold(CANCEL_PERIOD);
    int64_t booked = net->work;
    net->queue[count++] = source;
    net->level[source] = 1;
    for (int32_t next = 0; next < count; next++) {
        const literal from = net->queue[next];
        const uint32_t end = net->start[from + 1];
        net->cursor[from] = net->start[from];
        if (from == (source ^ 1))
            continue;
        for (uint32_t arc = net->start[from]; arc < end; arc++) {
            const literal to = net->head[arc];
            if (net->level[to] == 0 && net->residual[arc] > 0) {
                net->level[to] = net->level[from] + 1;
                net->queue[count++] = to;
            }
        }
        net->work += end - net->start[from];
        if (is_cancelled(net->work, period, &booked))
            break;
    }
    net->reached = count;
    return net->level[source ^ 1] != 0;
}

/* Saturates the path, and cuts it back to before its first full arc. */
static int64_t augment(network *net, int32_t *length)
{
    int32_t narrowest = 0;
    for (int32_t k = 1; k < *length; k++)
        narrowest =
            net->residual[net->path[k]] < net->residual[net->path[narrowest]] ? k : narrowest;
    const int64_t amount = net->residual[net->path[narrowest]];
    assert(amount > 0);
    for (int32_t k = 0; k < *length; k++) {
        net->residual[net->path[k]] -= amount;
        net->residual[net->reverse[net->path[k]]] += amount;
    }
    net->work += *length;
    *length = narrowest;
    return amount;
}

/* One phase of Dinic's algorithm. */
static int64_t push_blocking_flow(network *net, literal source)
{
    const literal sink = source ^ 1;
    int64_t total = 0;
    int32_t length = 0;
    const int64_t period = threshold(CANCEL_PERIOD);
    int64_t booked = net->work;
    for (int64_t steps = 0; !is_cancelled(net->work + steps, period, &booked); steps++) {
        const literal at = length == 0 ? source : net->head[net->path[length - 1]];
        if (at == sink) {
            total += augment(net, &length);
            continue;
        }
        uint32_t arc = net->cursor[at];
        const uint32_t end = net->start[at + 1];
        const int32_t next_level = net->level[at] + 1;
        while (arc < end && ((net->level[net->head[arc]] != next_level && net->head[arc] != sink) ||
                             net->residual[arc] == 0))
            arc++;
        net->cursor[at] = arc;
        if (arc < end) {
            net->path[length++] = arc;
        } else if (length-- > 0) {
            net->level[at] = -1; /* a dead end */
        } else {
            break;
        }
    }
    return total;
}

int64_t network_flow(network *net, literal source, int64_t enough)
{
    int64_t total = 0;
    net->maximal = false;
    if (!monitor_expired(net->watch))
        small_flow(net, source, enough, &total);
    while (total <= enough && !monitor_expired(net->watch)) {
        const bool reaches_sink = label_levels(net, source), cancelled = cancel_requested(0);
        net->maximal = !reaches_sink && !cancelled;
        if (!reaches_sink || cancelled)
            break;
        total += push_blocking_flow(net, source);
    }
    return total;
}
