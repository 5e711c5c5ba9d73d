#include "study/check/flows.h"

#include "core/base/memory.h"
#include "prove/certify/derivation.h"

#include <math.h>

static void forget_network(flow_finder *f)
{
    remainder_free(&f->rest);
    network_free(&f->network);
    flow_forget(&f->writer);
    free(f->saved);
    f->saved = NULL;
}

static bool build_network(flow_finder *f, const assignment *a, error *err)
{
    /* A signal must not end a flow early here, or true fixings would seem false. */
    static const monitor unhurried = {.deadline = INFINITY};
    presolver ps = {0};
    forget_network(f);
    bool ok = (f->whole.m > 0 || piece_to_graph(a->piece, &f->whole, err)) &&
              presolver_init(&ps, &f->whole, &unhurried, err);
    for (int32_t k = 1; ok && k < a->depth; k++)
        presolver_assume(&ps, literal_vertex(a->trail[k]), literal_sign(a->trail[k]));
    ok = ok && presolver_remainder(&ps, &f->rest, err);
    presolver_free(&ps);
    return ok && network_build(&f->network, &f->rest.graph, &unhurried, err);
}

static bool restore_network(flow_finder *f, error *err)
{
    const size_t arcs = f->network.start[f->network.nodes], bytes = arcs * sizeof *f->saved;
    if (f->saved != NULL)
        memcpy(f->network.residual, f->saved, bytes);
    else if (NEW(f->saved, arcs, err))
        memcpy(f->saved, f->network.residual, bytes);
    return f->saved != NULL;
}

static bool propose(flow_proposer *self, const assignment *a, int32_t source, text *moves,
                    error *err)
{
    flow_finder *const f = (flow_finder *)self;
    if (!(source == LITERAL_TRUE ? build_network(f, a, err) : restore_network(f, err)))
        return false;
    network_flow(&f->network, f->rest.image[literal_vertex(source)] ^ (source & 1), INT64_MAX);
    return flow_write(&f->writer, &f->rest, &f->network, moves, err);
}

flow_finder flow_finder_start(void)
{
    return (flow_finder){.proposer = {propose}};
}

void flow_finder_free(flow_finder *f)
{
    forget_network(f);
    graph_free(&f->whole);
}
