#include "prove/presolve/presolve.h"

#include "core/base/cancel.h"
#include "core/base/threshold.h"
#include "prove/presolve/dominance.h"
#include "prove/presolve/probing.h"
#include "prove/presolve/roof.h"
#include "prove/presolve/row_rules.h"
#include "prove/spin/parts.h"

enum {
    /* Arcs that probing may visit: some tenths of a second. */
    PROBING_WORK = 40000000,
    /* Each pass costs a maximum flow, so passes that fix little must come to an end. */
    PASS_WORK = 200000000,
};

/* Lowers the bound to the trivial bound of the remainder, which need not be built for that. */
static void update_bound(presolver *ps)
{
    int64_t twice = 0;
    for (int32_t i = 0; i < ps->graph->m; i++)
        twice += ps->state[i] != 0 ? ps->state[i] * ps->field[i]
                                   : 2 * abs64(ps->field[i]) + ps->spread[i];
    ps->bound = min64(ps->bound, ps->graph->constant + twice / 2);
}

static bool settle_part(presolver *ps, const remainder_graph *rest, const partition *parts,
                        int32_t p, error *err)
{
    const int32_t size = part_size(parts, p);
    if (size > threshold(PRESOLVE_ENUMERATION)) {
        int32_t hub = rest->original[part_vertex(parts, p, 1)];
        for (int32_t i = 1; i <= size; i++) {
            const int32_t vertex = rest->original[part_vertex(parts, p, i)];
            if (ps->field[vertex] != 0)
                return true;
            hub = ps->spread[vertex] > ps->spread[hub] ? vertex : hub;
        }
        return presolver_fix(ps, hub, 1, RULE_SYMMETRY, KEEPS_AN_OPTIMUM, err);
    }
    spin_graph small = {0};
    spin best[MAX_ENUMERATED_VERTICES];
    bool ok = cancel_point(PART_WORK + ((size_t)1 << size), err) &&
              part_extract(&rest->graph, parts, p, &small, err);
    if (ok)
        graph_enumerate(&small, best);
    for (int32_t i = 1; ok && i <= size; i++)
        ok = presolver_fix(ps, rest->original[part_vertex(parts, p, i)], best[i], RULE_PART,
                           KEEPS_AN_OPTIMUM, err);
    graph_free(&small);
    return ok;
}

/* Enumerates small parts, and fixes one spin of each part that has no edge to vertex 0. */
static bool apply_parts(presolver *ps, const remainder_graph *rest, error *err)
{
    partition parts;
    bool ok = partition_find(&rest->graph, &parts, err);
    for (int32_t p = 0; ok && p < parts.count; p++)
        ok = settle_part(ps, rest, &parts, p, err);
    partition_free(&parts);
    return ok;
}

/* Arcs that may still be visited. */
typedef struct {
    int64_t probing, passes;
} work_left;

/* Tries the rules beyond dominance, cheapest first, until one fixes something. */
static bool apply_to_remainder(presolver *ps, rule_level level, const remainder_graph *rest,
                               network *net, work_left *work, error *err)
{
    const int32_t before = ps->fixing_count;
    ps->round++;
    ps->evidence = (fixing_evidence){.rest = rest, .network = net};
    if (!network_build(net, &rest->graph, ps->watch, err))
        return false;
    if (!apply_roof_duality(ps, rest, net, err))
        return false;
    work->passes -= net->work + (int64_t)graph_arcs(ps->graph);
    if (level == RULES_ROOF || monitor_expired(ps->watch) || ps->fixing_count > before)
        return true;
    if (level == RULES_ALL && !apply_parts(ps, rest, err))
        return false;
    return ps->fixing_count > before ||
           apply_probing(ps, rest, net, level == RULES_ALL, &work->probing, err);
}

static bool make_pass(presolver *ps, rule_level level, work_left *work, error *err)
{
    remainder_graph rest;
    network net = {0};
    const bool ok = presolver_remainder(ps, &rest, err) &&
                    apply_to_remainder(ps, level, &rest, &net, work, err);
    ps->evidence = (fixing_evidence){0};
    network_free(&net);
    remainder_free(&rest);
    return ok;
}

static bool apply_rules(presolver *ps, rule_level level, error *err)
{
    work_left work = {PROBING_WORK, PASS_WORK};
    for (;;) {
        if (!apply_dominance(ps, err))
            return false;
        monitor_show(ps->watch, "%d fixed, %d free", ps->fixing_count, ps->free_count);
        if (level == RULES_DOMINANCE || ps->free_count == 0 || work.passes <= 0 ||
            monitor_expired(ps->watch))
            return true;
        const int32_t before = ps->fixing_count;
        update_bound(ps);
        if (!make_pass(ps, level, &work, err))
            return false;
        /* After a pass that was cut short, the fixings would depart from those of a full run. */
        if (ps->fixing_count == before || monitor_expired(ps->watch))
            return true;
        /* Roof duality finds nothing new in what it has left. */
        if (level == RULES_ROOF)
            level = RULES_DOMINANCE;
    }
}

bool presolve(presolver *ps, rule_level level, error *err)
{
    cancel_scope scope;
    cancel_open(&scope, ps->watch);
    const bool ok = cancel_close(&scope, apply_rules(ps, level, err));
    update_bound(ps);
    return ok;
}

bool presolve_with_rows(presolver *ps, const problem *p, rule_level level, error *err)
{
    for (size_t c = 0; c < p->constraint_count; c++)
        for (size_t k = 0; k < p->constraints[c].row.count; k++)
            ps->pinned[p->constraints[c].row.terms[k].i + 1] = true;
    cancel_scope scope;
    cancel_open(&scope, ps->watch);
    bool whole = apply_dominance(ps, err);
    if (whole && level == RULES_ALL && !monitor_expired(ps->watch))
        whole = apply_row_rules(ps, p, err);
    const bool ok = cancel_close(&scope, whole);
    update_bound(ps);
    return ok;
}
