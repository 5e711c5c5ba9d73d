#include "prove/certify/presolve_steps.h"

#include "prove/certify/flow_moves.h"
#include "prove/presolve/presolve.h"
#include "verify/checker/search.h"

typedef struct {
    const presolver *presolver;
    text moves;
    size_t kept; /* the length of the moves that fit in a lemma */
    flow_writer flows;
    int32_t round; /* of the network whose flow was written last */
} presolve_writer;

static bool put_fixing(void *context, const fixing *f, spin value, error *err)
{
    presolve_writer *const w = context;
    const fixing_evidence *const why = &w->presolver->evidence;
    const literal l = literal_of(f->vertex, value < 0);
    if (w->kept < w->moves.length)
        return true;
    const bool by_flow = f->rule == RULE_ROOF || f->rule == RULE_PROBING;
    const bool fresh = by_flow && f->round != w->round;
    if (fresh) {
        flow_forget(&w->flows);
        w->round = f->round;
    }
    if ((fresh || f->rule == RULE_PROBING) &&
        !flow_write(&w->flows, why->rest, why->network, &w->moves, err))
        return false;
    if (f->rule == RULE_PROBING) {
        script_put(&w->moves, ",b", l ^ 1);
        text_add(&w->moves, ",e");
    } else {
        script_put(&w->moves, by_flow ? ",a" : ",d", l);
    }
    w->kept = w->moves.length <= MOST_SCRIPT_BYTES / 2 ? w->moves.length : w->kept;
    return text_check(&w->moves, err);
}

/* Without an edge, vertex 0 may follow any other. The heaviest then gives the most fields. */
static bool break_symmetry(derivation *d, error *err)
{
    spin_graph g = {0};
    text items = {0};
    if (d->piece.edges.count == 0 || d->piece.edges.start[1] > 0)
        return true;
    bool ok = piece_to_graph(&d->piece, &g, err);
    int32_t hub = 1;
    int64_t heaviest = 0;
    for (int32_t v = 1; ok && v < g.m; v++) {
        const int64_t size = graph_row_size(&g, v);
        hub = size > heaviest ? v : hub;
        heaviest = max64(heaviest, size);
    }
    script_put(&items, ",0:", literal_of(hub, false));
    ok = ok && text_check(&items, err) &&
         derivation_apply(d, "follow", step_follow, text_span(&items), err);
    text_free(&items);
    graph_free(&g);
    return ok;
}

bool derivation_presolve(derivation *d, const monitor *watch, error *err)
{
    spin_graph g = {0};
    presolver ps = {0};
    presolve_writer w = {.presolver = &ps};
    bool ok = break_symmetry(d, err) && piece_to_graph(&d->piece, &g, err) &&
              presolver_init(&ps, &g, watch, err);
    text_add(&w.moves, ",0");
    const size_t empty = w.kept = w.moves.length;
    ps.observe = put_fixing;
    ps.context = &w;
    ok = ok && presolve(&ps, RULES_OF_PROOFS, err);
    presolver_free(&ps);
    graph_free(&g);
    flow_forget(&w.flows);
    if (ok && w.kept > empty)
        ok = derivation_apply(d, "search", step_search, (span){w.moves.data, w.kept}, err);
    text_free(&w.moves);
    return ok;
}
