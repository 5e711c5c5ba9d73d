#include "prove/bnb/components.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

/* Taken at once, so that it does not delay the result after a limit. */
static bool take_fingerprint(components *comps, error *err)
{
    const spin_graph *const g = &comps->rest.graph;
    uint64_t hash = mix64((uint64_t)g->constant);
    for (int32_t i = 0; i < comps->whole->m; i++)
        hash = mix64(hash + (uint64_t)comps->rest.image[i] + 1);
    for (int32_t i = 0; i < g->m && !cancel_requested(graph_degree(g, i)); i++)
        EACH_EDGE (k, g, i)
            hash = mix64(mix64(hash + ((uint64_t)i << 32) + (uint64_t)g->column[k]) +
                         (uint64_t)g->weight[k]);
    const constrained_model *const m = comps->parts.count > 0 ? comps->trees[0].rows : NULL;
    for (size_t r = 0;
         m != NULL && r < m->rows.count && !cancel_requested((size_t)m->rows.items[r].count); r++) {
        const whole_row *const row = &m->rows.items[r];
        hash = mix64(mix64(hash + (uint64_t)row->low) + (uint64_t)row->high);
        for (int32_t k = 0; k < row->count; k++)
            hash =
                mix64(mix64(hash + (uint64_t)row->entries[k].index) + (uint64_t)row->entries[k].a);
    }
    comps->fingerprint = hash;
    return cancel_point(0, err);
}

bool components_build(components *comps, const spin_graph *whole, const components_plan *plan,
                      error *err)
{
    const constrained_model *const rows = plan->rows;
    *comps = (components){.whole = whole};
    presolver ps;
    bool ok = presolver_init(&ps, whole, plan->watch, err);
    for (int32_t i = 1; ok && i < whole->m; i++)
        if (plan->assumed[i] != 0)
            presolver_assume(&ps, i, plan->assumed[i]);
    if (ok && plan->presolve && rows == NULL) {
        ok = presolve(&ps, RULES_ALL, err);
        comps->presolved = !monitor_expired(plan->watch);
    }
    ok = ok && presolver_remainder(&ps, &comps->rest, err);
    ok = ok && cancel_point(graph_arcs(whole), err);
    comps->presolve_bound = ok ? lattice_floor(graph_lattice(whole), ps.bound) : 0;
    presolver_free(&ps);
    ok = ok &&
         (rows != NULL ? partition_whole : partition_find)(&comps->rest.graph, &comps->parts, err);
    ok = ok && NEW(comps->trees, comps->parts.count, err) && NEW(comps->scratch, whole->m, err);
    for (int32_t p = 0; ok && p < comps->parts.count; p++) {
        comps->trees[p].rows = rows;
        ok = cancel_point(PART_WORK, err);
        ok = ok && part_extract(&comps->rest.graph, &comps->parts, p, &comps->trees[p].graph, err);
        ok = ok && tree_init(&comps->trees[p], plan->most_bytes, err);
    }
    return ok && take_fingerprint(comps, err);
}

void components_free(components *comps)
{
    for (int32_t p = 0; comps->trees != NULL && p < comps->parts.count; p++)
        tree_free(&comps->trees[p]);
    free(comps->trees);
    free(comps->scratch);
    partition_free(&comps->parts);
    remainder_free(&comps->rest);
}

void components_offer(components *comps, const spin *s)
{
    for (int32_t p = 0; p < comps->parts.count; p++) {
        for (int32_t i = 0; i < comps->trees[p].graph.m; i++)
            comps->scratch[i] = s[comps->rest.original[part_vertex(&comps->parts, p, i)]];
        tree_offer(&comps->trees[p], comps->scratch);
    }
}

void components_best(const components *comps, spin *s)
{
    comps->scratch[0] = 1;
    for (int32_t p = 0; p < comps->parts.count; p++)
        for (int32_t i = 1; i < comps->trees[p].graph.m; i++)
            comps->scratch[part_vertex(&comps->parts, p, i)] = comps->trees[p].best[i];
    graph_expand(comps->rest.image, comps->whole->m, comps->scratch, s);
}

bool components_has_solution(const components *comps)
{
    return comps->parts.count == 0 || comps->trees[0].found;
}

int64_t components_incumbent(const components *comps)
{
    int64_t value = comps->rest.graph.constant;
    for (int32_t p = 0; p < comps->parts.count; p++)
        value += comps->trees[p].incumbent;
    return value;
}

int64_t components_bound(const components *comps)
{
    int64_t bound = comps->rest.graph.constant;
    for (int32_t p = 0; p < comps->parts.count; p++)
        bound += tree_bound(&comps->trees[p]);
    return bound;
}

size_t components_open_nodes(const components *comps)
{
    size_t count = 0;
    for (int32_t p = 0; p < comps->parts.count; p++)
        count += tree_count_nodes(&comps->trees[p]);
    return count;
}

int32_t components_largest_open(const components *comps)
{
    int32_t largest = -1;
    for (int32_t p = 0; p < comps->parts.count; p++)
        if (tree_bound(&comps->trees[p]) > comps->trees[p].incumbent &&
            (largest < 0 || comps->trees[p].graph.m > comps->trees[largest].graph.m))
            largest = p;
    return largest;
}
