#include "prove/bnb/components.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

/* Taken at once, so that it does not delay the result after a limit. */
static bool take_fingerprint(components *f, error *err)
{
    const spin_graph *const g = &f->rest.graph;
    uint64_t hash = mix64((uint64_t)g->constant);
    for (int32_t i = 0; i < f->whole->m; i++)
        hash = mix64(hash + (uint64_t)f->rest.image[i] + 1);
    for (int32_t i = 0; i < g->m && !cancel_requested(graph_degree(g, i)); i++)
        EACH_EDGE (k, g, i)
            hash = mix64(mix64(hash + ((uint64_t)i << 32) + (uint64_t)g->column[k]) +
                         (uint64_t)g->weight[k]);
    const constrained_model *const m = f->parts.count > 0 ? f->trees[0].rows : NULL;
    for (size_t r = 0;
         m != NULL && r < m->rows.count && !cancel_requested((size_t)m->rows.items[r].count); r++) {
        const whole_row *const row = &m->rows.items[r];
        hash = mix64(mix64(hash + (uint64_t)row->low) + (uint64_t)row->high);
        for (int32_t k = 0; k < row->count; k++)
            hash =
                mix64(mix64(hash + (uint64_t)row->entries[k].index) + (uint64_t)row->entries[k].a);
    }
    f->fingerprint = hash;
    return cancel_point(0, err);
}

bool components_build(components *f, const spin_graph *whole, const components_plan *plan,
                      error *err)
{
    const constrained_model *const rows = plan->rows;
    *f = (components){.whole = whole};
    presolver ps;
    bool ok = presolver_init(&ps, whole, plan->watch, err);
    for (int32_t i = 1; ok && i < whole->m; i++)
        if (plan->assumed[i] != 0)
            presolver_assume(&ps, i, plan->assumed[i]);
    if (ok && plan->presolve && rows == NULL) {
        ok = presolve(&ps, RULES_ALL, err);
        f->presolved = !monitor_expired(plan->watch);
    }
    ok = ok && presolver_remainder(&ps, &f->rest, err);
    ok = ok && cancel_point(graph_arcs(whole), err);
    f->presolve_bound = ok ? lattice_floor(graph_lattice(whole), ps.bound) : 0;
    presolver_free(&ps);
    ok = ok && (rows != NULL ? partition_whole : partition_find)(&f->rest.graph, &f->parts, err);
    ok = ok && NEW(f->trees, f->parts.count, err) && NEW(f->scratch, whole->m, err);
    for (int32_t p = 0; ok && p < f->parts.count; p++) {
        f->trees[p].rows = rows;
        ok = cancel_point(PART_WORK, err);
        ok = ok && part_extract(&f->rest.graph, &f->parts, p, &f->trees[p].graph, err);
        ok = ok && tree_init(&f->trees[p], plan->most_bytes, err);
    }
    return ok && take_fingerprint(f, err);
}

void components_free(components *f)
{
    for (int32_t p = 0; f->trees != NULL && p < f->parts.count; p++)
        tree_free(&f->trees[p]);
    free(f->trees);
    free(f->scratch);
    partition_free(&f->parts);
    remainder_free(&f->rest);
}

void components_offer(components *f, const spin *s)
{
    for (int32_t p = 0; p < f->parts.count; p++) {
        for (int32_t i = 0; i < f->trees[p].graph.m; i++)
            f->scratch[i] = s[f->rest.original[part_vertex(&f->parts, p, i)]];
        tree_offer(&f->trees[p], f->scratch);
    }
}

void components_best(const components *f, spin *s)
{
    f->scratch[0] = 1;
    for (int32_t p = 0; p < f->parts.count; p++)
        for (int32_t i = 1; i < f->trees[p].graph.m; i++)
            f->scratch[part_vertex(&f->parts, p, i)] = f->trees[p].best[i];
    graph_expand(f->rest.image, f->whole->m, f->scratch, s);
}

bool components_has_solution(const components *f)
{
    return f->parts.count == 0 || f->trees[0].found;
}

int64_t components_incumbent(const components *f)
{
    int64_t value = f->rest.graph.constant;
    for (int32_t p = 0; p < f->parts.count; p++)
        value += f->trees[p].incumbent;
    return value;
}

int64_t components_bound(const components *f)
{
    int64_t bound = f->rest.graph.constant;
    for (int32_t p = 0; p < f->parts.count; p++)
        bound += tree_bound(&f->trees[p]);
    return bound;
}

size_t components_open_nodes(const components *f)
{
    size_t count = 0;
    for (int32_t p = 0; p < f->parts.count; p++)
        count += tree_count_nodes(&f->trees[p]);
    return count;
}

int32_t components_largest_open(const components *f)
{
    int32_t largest = -1;
    for (int32_t p = 0; p < f->parts.count; p++)
        if (tree_bound(&f->trees[p]) > f->trees[p].incumbent &&
            (largest < 0 || f->trees[p].graph.m > f->trees[largest].graph.m))
            largest = p;
    return largest;
}
