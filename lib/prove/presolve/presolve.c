#include "prove/presolve/rules.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/base/threshold.h"
#include "prove/spin/parts.h"

enum {
    /* Arcs that probing may visit: some tenths of a second. */
    PROBING_WORK = 40000000,
    /* Each pass costs a maximum flow, so passes that fix little must come to an end. */
    PASS_WORK = 200000000,
    /* What a fixing costs beside its edges, in the units of base/cancel.h. */
    FIXING_WORK = 8,
};

static void suspect(presolver *ps, int32_t vertex)
{
    if (!ps->is_suspect[vertex] && ps->state[vertex] == 0) {
        ps->is_suspect[vertex] = true;
        ps->suspects[ps->suspect_count++] = vertex;
    }
}

bool presolver_init(presolver *ps, const spin_graph *g, const monitor *watch, error *err)
{
    *ps = (presolver){.graph = g,
                      .watch = watch,
                      .free_count = g->m,
                      .all_optima_remain = true,
                      .bound = graph_trivial_bound(g)};
    if (!NEW(ps->state, g->m, err) || !NEW(ps->pinned, g->m, err) || !NEW(ps->field, g->m, err) ||
        !NEW(ps->spread, g->m, err) || !NEW(ps->suspects, g->m, err) ||
        !NEW(ps->is_suspect, g->m, err) || !NEW(ps->fixings, g->m, err))
        return false;
    for (int32_t i = 1; i < g->m; i++) {
        if (!cancel_point(graph_degree(g, i), err))
            return false;
        ps->spread[i] = graph_row_size(g, i);
        suspect(ps, i);
    }
    presolver_assume(ps, 0, 1);
    return true;
}

void presolver_free(presolver *ps)
{
    free(ps->state);
    free(ps->pinned);
    free(ps->field);
    free(ps->spread);
    free(ps->suspects);
    free(ps->is_suspect);
    free(ps->fixings);
    *ps = (presolver){0};
}

void presolver_assume(presolver *ps, int32_t vertex, spin value)
{
    const spin_graph *const g = ps->graph;
    ps->state[vertex] = value;
    ps->free_count--;
    EACH_EDGE (k, g, vertex) {
        ps->field[g->column[k]] += value * g->weight[k];
        ps->spread[g->column[k]] -= abs64(g->weight[k]);
        suspect(ps, g->column[k]);
    }
}

static bool make_fixing(presolver *ps, fixing f, spin value, error *err)
{
    if (!cancel_point(FIXING_WORK + graph_degree(ps->graph, f.vertex), err) ||
        (ps->observe != NULL && !ps->observe(ps->context, &f, value, err)))
        return false;
    ps->fixings[ps->fixing_count++] = f;
    presolver_assume(ps, f.vertex, value);
    return true;
}

bool presolver_fix(presolver *ps, int32_t vertex, spin value, fixing_rule rule, persistency kind,
                   error *err)
{
    if (ps->state[vertex] != 0)
        return true;
    ps->all_optima_remain &= kind == KEEPS_ALL_OPTIMA;
    return make_fixing(ps, (fixing){vertex, rule, ps->round, ps->all_optima_remain, 0}, value, err);
}

static bool is_one_sided(const presolver *ps, int32_t vertex)
{
    const spin_graph *const g = ps->graph;
    EACH_EDGE (k, g, vertex)
        if (ps->state[g->column[k]] == 0 && (g->weight[k] > 0) != (ps->field[vertex] > 0))
            return false;
    return true;
}

/* Rounds of the dominance rules, until one fixes nothing. All margins of a round are taken before
 * any of its fixings, so the order does not matter. */
static bool apply_dominance(presolver *ps, error *err)
{
    for (int32_t first = -1; first < ps->fixing_count;) {
        first = ps->fixing_count;
        int32_t end = first;
        for (int32_t k = 0; k < ps->suspect_count; k++) {
            const int32_t i = ps->suspects[k];
            if (!cancel_point(1, err))
                return false;
            ps->is_suspect[i] = false;
            if (ps->state[i] == 0 && !ps->pinned[i] && presolver_margin(ps, i) > ps->least_margin)
                ps->fixings[end++] =
                    (fixing){i, is_one_sided(ps, i) ? RULE_ONE_SIDED : RULE_DOMINANCE,
                             ps->round + 1, ps->all_optima_remain, presolver_margin(ps, i)};
        }
        ps->suspect_count = 0;
        ps->round += first < end;
        /* A field that outweighs all free edges keeps its sign as they are fixed. */
        for (int32_t k = first; k < end; k++)
            if (!make_fixing(ps, ps->fixings[k], ps->field[ps->fixings[k].vertex] > 0 ? 1 : -1,
                             err))
                return false;
    }
    return true;
}

/* Lowers the bound to the ceiling of the remainder, which need not be built for that. */
static void update_bound(presolver *ps)
{
    int64_t twice = 0;
    for (int32_t i = 0; i < ps->graph->m; i++)
        twice += ps->state[i] != 0 ? ps->state[i] * ps->field[i]
                                   : 2 * abs64(ps->field[i]) + ps->spread[i];
    ps->bound = min64(ps->bound, ps->graph->constant + twice / 2);
}

bool presolver_remainder(const presolver *ps, remainder_graph *rest, error *err)
{
    *rest = (remainder_graph){0};
    if (!NEW(rest->image, ps->graph->m, err) || !NEW(rest->original, ps->free_count + 1, err))
        return false;
    int32_t m = 1;
    for (int32_t i = 0; i < ps->graph->m; i++) {
        rest->image[i] = ps->state[i] != 0 ? literal_of(0, ps->state[i] < 0) : literal_of(m, false);
        if (ps->state[i] == 0)
            rest->original[m++] = i;
    }
    return graph_contract(ps->graph, rest->image, m, &rest->graph, err);
}

void remainder_free(remainder_graph *rest)
{
    graph_free(&rest->graph);
    free(rest->image);
    free(rest->original);
    *rest = (remainder_graph){0};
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

/* Tries the rules beyond dominance, cheapest first, until one fixes something. */
static bool make_pass(presolver *ps, rule_level level, int64_t *probing_work, int64_t *pass_work,
                      error *err)
{
    const int32_t before = ps->fixing_count;
    remainder_graph rest;
    network net = {0};
    bool ok = presolver_remainder(ps, &rest, err);
    if (ok) {
        ps->round++;
        ok = network_build(&net, &rest.graph, ps->watch, err) &&
             apply_roof_duality(ps, &rest, &net, err);
        *pass_work -= net.work + (int64_t)graph_arcs(ps->graph);
        const bool further = level == RULES_ALL && !monitor_expired(ps->watch);
        ok = ok && (!further || ps->fixing_count > before || apply_parts(ps, &rest, err));
        ok = ok && (!further || ps->fixing_count > before ||
                    apply_probing(ps, &rest, &net, probing_work, err));
    }
    network_free(&net);
    remainder_free(&rest);
    return ok;
}

static bool apply_rules(presolver *ps, rule_level level, error *err)
{
    int64_t probing_work = PROBING_WORK, pass_work = PASS_WORK;
    for (;;) {
        if (!apply_dominance(ps, err))
            return false;
        monitor_show(ps->watch, "%d fixed, %d free", ps->fixing_count, ps->free_count);
        if (level == RULES_DOMINANCE || ps->free_count == 0 || pass_work <= 0 ||
            monitor_expired(ps->watch))
            return true;
        const int32_t before = ps->fixing_count;
        update_bound(ps);
        if (!make_pass(ps, level, &probing_work, &pass_work, err))
            return false;
        /* Further fixings after a pass that was cut short would depart from those of a full run,
         * which qcheck compares with. */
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
