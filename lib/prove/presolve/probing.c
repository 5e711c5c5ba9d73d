#include "prove/presolve/probing.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/base/order.h"
#include "prove/spin/heuristic.h"

#include <string.h>

enum {
    /* A probe lowers the bound by at most its vertex's weighted degree. With a gap of more such
     * degrees than this, even for a descent's poor point, the relaxation is too weak for probing to
     * find anything. */
    HOPELESS_DEGREES = 4,
    /* Probes without a fixing after which the rest, which promise less, are given up. */
    PATIENCE = 24,
    FAR_PATIENCE = 4,
    /* After a few fixings, a fresh flow on the smaller graph is the better investment. */
    PATIENCE_AFTER_FIXING = 2,
    /* With work left for fewer passes over the arcs, the search for a point would not pay. */
    LEAST_PASSES = 16,
    /* A longer search for that point lets more probes succeed, and leaves work for fewer. */
    MOVES_PER_VERTEX = 100,
    ARCS_PER_MOVE = 100,
    /* Copying residuals is so much cheaper than visiting their arcs. */
    COPIES_PER_VISIT = 8,
};

/* While no probe has closed this fraction of the gap, the patience is the shorter one. */
#define PROMISING_REACH 0.85

/* Of the default search effort. A better point makes more probes succeed. */
#define SEARCH_FRACTION 0.02

/* A vertex, scored by how likely a probe is to fix it. */
typedef scored_index candidate;

typedef struct {
    presolver *ps;
    const remainder_graph *rest;
    network *net;
    bool both_sides;
    int64_t *saved; /* the residuals before any probe */
    spin *known;
    int64_t gap;
    int64_t reach;       /* the most by which a probe has lowered the bound */
    int32_t *implied_by; /* for each literal, the last vertex whose first probe implied it */
    candidate *candidates;
} prober;

/* True if the literal is false in every optimum. Otherwise the network lists what it implies. */
static bool refute(prober *p, literal l)
{
    const size_t arcs = p->net->start[p->net->nodes];
    memcpy(p->net->residual, p->saved, arcs * sizeof *p->saved);
    p->net->work += (int64_t)arcs / COPIES_PER_VISIT;
    const int64_t flow = network_flow(p->net, l, p->gap);
    p->reach = max64(p->reach, flow);
    return flow > p->gap;
}

static bool probe(prober *p, int32_t vertex, error *err)
{
    const network *const net = p->net;
    const literal likely = literal_of(vertex, p->known[vertex] != p->known[0]);
    p->ps->evidence.probe = p->rest->original[vertex];
    p->ps->evidence.witness = p->known;
    if (refute(p, likely ^ 1))
        return presolver_fix_literal(p->ps, p->rest, likely, RULE_PROBING, KEEPS_ALL_OPTIMA, err);
    p->ps->evidence.witness = NULL;
    int32_t free_implied = 0;
    for (int32_t k = 1; net->maximal && k < net->reached; k++) {
        p->implied_by[net->queue[k]] = vertex;
        free_implied += literal_vertex(net->queue[k]) != 0;
    }
    if (!p->both_sides || free_implied == 0 || refute(p, likely))
        return true;
    for (int32_t k = 1; net->maximal && k < net->reached; k++)
        if (p->implied_by[net->queue[k]] == vertex &&
            !presolver_fix_literal(p->ps, p->rest, net->queue[k], RULE_PROBING, KEEPS_ALL_OPTIMA,
                                   err))
            return false;
    return true;
}

static int32_t patience(const prober *p, bool has_fixed)
{
    if (has_fixed)
        return PATIENCE_AFTER_FIXING;
    return (double)p->reach < PROMISING_REACH * (double)p->gap ? FAR_PATIENCE : PATIENCE;
}

static bool probe_in_order(prober *p, int64_t work, error *err)
{
    const spin_graph *const g = &p->rest->graph;
    for (int32_t i = 1; i < g->m; i++)
        p->candidates[i - 1] =
            (candidate){graph_row_size(g, i) + abs64(p->ps->field[p->rest->original[i]]), i};
    sort_by_score(p->candidates, (size_t)g->m - 1);
    memcpy(p->saved, p->net->residual, 2 * graph_arcs(g) * sizeof *p->saved);
    const int32_t before = p->ps->fixing_count;
    for (int32_t k = 0, failures = 0; k < g->m - 1 && p->net->work < work; k++) {
        const int32_t vertex = p->candidates[k].index, count = p->ps->fixing_count;
        if (p->ps->state[p->rest->original[vertex]] == 0 && !probe(p, vertex, err))
            return false;
        failures += p->ps->fixing_count == count;
        if (failures >= patience(p, count > before) || monitor_expired(p->ps->watch))
            break;
    }
    return true;
}

static bool search_and_probe(prober *p, int64_t *work, error *err)
{
    const spin_graph *const g = &p->rest->graph;
    search_budget budget = {.random = rng_seeded(0),
                            .threads = 1,
                            .tenure = TENURE_AUTO,
                            .watch = *p->ps->watch,
                            .repeatable = true,
                            .moves_left = MOVES_PER_VERTEX * (int64_t)g->m};
    budget.watch.show = NULL;
    if (!graph_heuristic(g, SEARCH_FRACTION, &budget, p->known, err))
        return false;
    if (!NEW(p->saved, 2 * graph_arcs(g), err) || !NEW(p->implied_by, p->net->nodes, err) ||
        !NEW(p->candidates, g->m, err))
        return false;
    p->gap = p->net->bound - graph_value(g, p->known);
    if (!GUARD(p->gap >= 0, err))
        return false;
    p->net->work = 0;
    /* A search that was cut short would lead to other fixings than those of a full run. */
    const bool ok = monitor_expired(p->ps->watch) || probe_in_order(p, *work, err);
    *work -= p->net->work + ARCS_PER_MOVE * budget.moves;
    return ok;
}

bool apply_probing(presolver *ps, const remainder_graph *rest, network *net, bool both_sides,
                   int64_t *work, error *err)
{
    const spin_graph *const g = &rest->graph;
    prober p = {.ps = ps, .rest = rest, .net = net, .both_sides = both_sides};
    if (!net->maximal || *work < LEAST_PASSES * (int64_t)graph_arcs(g))
        return true;
    if (!NEW(p.known, g->m, err))
        return false;
    int64_t widest = 0;
    p.known[0] = 1;
    for (int32_t i = 1; i < g->m; i++) {
        p.known[i] = ps->field[rest->original[i]] > 0 ? 1 : -1;
        widest = max64(widest, graph_row_size(g, i));
    }
    const bool hopeless = (net->bound - graph_descend(g, p.known)) / HOPELESS_DEGREES > widest;
    const bool ok = hopeless || search_and_probe(&p, work, err);
    free(p.saved);
    free(p.known);
    free(p.implied_by);
    free(p.candidates);
    return ok;
}
