#include "prove/presolve/roof.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

enum { SETTLED = INT32_MAX };

/* Tarjan's strong components of the residual network, without recursion. */
typedef struct {
    network *net;
    int32_t *order, *low; /* `order` is 0 until visited, and SETTLED once in a component */
    int32_t *component;   /* numbered so that arcs lead to lower numbers */
    literal *open, *calls;
    int32_t visited, open_count, component_count;
} tarjan;

static void enter(tarjan *t, literal node, int32_t *depth)
{
    t->order[node] = t->low[node] = ++t->visited;
    t->net->cursor[node] = t->net->start[node];
    t->open[t->open_count++] = node;
    t->calls[(*depth)++] = node;
}

static void leave(tarjan *t, literal node)
{
    if (t->low[node] != t->order[node])
        return;
    t->component_count++;
    while (t->order[node] != SETTLED) {
        const literal member = t->open[--t->open_count];
        t->order[member] = SETTLED;
        t->component[member] = t->component_count;
    }
}

static bool explore(tarjan *t, literal root, error *err)
{
    network *const net = t->net;
    int32_t depth = 0;
    enter(t, root, &depth);
    while (depth > 0) {
        const literal at = t->calls[depth - 1];
        if (!cancel_point(1, err))
            return false;
        uint32_t arc = net->cursor[at];
        int32_t low = t->low[at];
        for (; arc < net->start[at + 1]; arc++) {
            const int32_t order = net->residual[arc] > 0 ? t->order[net->head[arc]] : SETTLED;
            if (order == 0)
                break;
            low = order < low ? order : low;
        }
        t->low[at] = low;
        net->cursor[at] = arc + 1;
        if (arc < net->start[at + 1]) {
            enter(t, net->head[arc], &depth);
            continue;
        }
        if (--depth > 0 && low < t->low[t->calls[depth - 1]])
            t->low[t->calls[depth - 1]] = low;
        leave(t, at);
    }
    return true;
}

static bool fix_weakly(presolver *ps, const remainder_graph *rest, network *net, error *err)
{
    tarjan t = {.net = net};
    bool ok = NEW(t.order, net->nodes, err) && NEW(t.low, net->nodes, err) &&
              NEW(t.component, net->nodes, err) && NEW(t.open, net->nodes, err) &&
              NEW(t.calls, net->nodes, err);
    for (int32_t k = 0; ok && k < net->reached; k++)
        t.order[net->queue[k]] = t.order[net->queue[k] ^ 1] = SETTLED;
    /* Opposites first, so that a variable that does not matter is set to 0. */
    for (literal l = 0; ok && l < net->nodes; l++)
        if (t.order[l ^ 1] == 0)
            ok = explore(&t, l ^ 1, err);
    for (literal l = 0; ok && l < net->nodes; l++)
        if (t.component[l] < t.component[l ^ 1])
            ok = presolver_fix_literal(ps, rest, l, RULE_ROOF, KEEPS_AN_OPTIMUM, err);
    free(t.order);
    free(t.low);
    free(t.component);
    free(t.open);
    free(t.calls);
    return ok;
}

bool apply_roof_duality(presolver *ps, const remainder_graph *rest, network *net, error *err)
{
    net->bound = graph_trivial_bound(&rest->graph) - network_flow(net, LITERAL_TRUE, INT64_MAX);
    ps->bound = min64(ps->bound, net->bound);
    if (!net->maximal)
        return true;
    for (int32_t k = 0; k < net->reached; k++)
        if (!presolver_fix_literal(ps, rest, net->queue[k], RULE_ROOF, KEEPS_ALL_OPTIMA, err))
            return false;
    return fix_weakly(ps, rest, net, err);
}
