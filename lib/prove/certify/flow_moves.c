#include "prove/certify/flow_moves.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "prove/certify/derivation.h"

/* The network has each edge twice, once for each sign of a vertex, and the checker takes the sum of
 * the two flows. Both nodes of a vertex list their arcs in the same order. */
bool flow_write(flow_writer *w, const remainder_graph *rest, const network *net, text *moves,
                error *err)
{
    const spin_graph *const g = &rest->graph;
    if (w->written == NULL) {
        text_add(moves, ",z");
        if (!NEW(w->written, graph_arcs(g), err))
            return false;
    }
    for (int32_t i = 1; i < g->m; i++) {
        const uint32_t on = net->start[literal_of(i, false)], off = net->start[literal_of(i, true)];
        int64_t *const written = w->written + g->start[i];
        bool named = false;
        for (uint32_t k = 0; k < off - on; k++) {
            const int32_t j = literal_vertex(net->head[on + k]);
            const int64_t flow = net->residual[off + k] - net->residual[on + k];
            if (j < i || flow == written[k])
                continue;
            if (!named)
                script_put(moves, ",t", rest->original[i]);
            script_put(moves, ":", rest->original[j]);
            script_put(moves, ":", flow);
            written[k] = flow;
            named = true;
        }
        if (!cancel_point(off - on, err))
            return false;
    }
    return text_check(moves, err);
}

void flow_forget(flow_writer *w)
{
    free(w->written);
    w->written = NULL;
}
