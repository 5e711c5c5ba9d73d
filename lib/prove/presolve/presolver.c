#include "prove/presolve/presolver.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

/* What a fixing costs beside its edges, in the units of base/cancel.h. */
enum { FIXING_WORK = 8 };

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
    assert(ps->state[vertex] == 0 && (value == 1 || value == -1));
    ps->state[vertex] = value;
    ps->free_count--;
    EACH_EDGE (k, g, vertex) {
        ps->field[g->column[k]] += value * g->weight[k];
        ps->spread[g->column[k]] -= abs64(g->weight[k]);
        suspect(ps, g->column[k]);
    }
}

bool presolver_add_fixing(presolver *ps, fixing f, spin value, error *err)
{
    if (!cancel_point(FIXING_WORK + graph_degree(ps->graph, f.vertex), err))
        return false;
    if (ps->observe != NULL && !ps->observe(ps->context, &f, value, err))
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
    assert(!ps->pinned[vertex]);
    ps->all_optima_remain &= kind == KEEPS_ALL_OPTIMA;
    return presolver_add_fixing(
        ps, (fixing){vertex, rule, ps->round, ps->all_optima_remain, 0, NOT_BY_ROW}, value, err);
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
    assert(m == ps->free_count + 1);
    return graph_contract(ps->graph, rest->image, m, &rest->graph, err);
}

void remainder_free(remainder_graph *rest)
{
    graph_free(&rest->graph);
    free(rest->image);
    free(rest->original);
    *rest = (remainder_graph){0};
}
