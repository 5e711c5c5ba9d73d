#include "prove/certify/region_steps.h"

#include "core/base/memory.h"
#include "prove/certify/multipliers.h"

static void put_region(const bucket_tree *tree, const int64_t *weights, text *items)
{
    for (int32_t v = 1; v < tree->count; v++) {
        const bucket *const b = &tree->buckets[v];
        script_put(items, v == 1 ? ",r" : ",", b->vertex);
        for (int32_t slot = b->first; slot < b->first + b->width; slot++) {
            if (weights[slot] == 0)
                continue;
            script_put(items, ":", tree->buckets[tree->scopes[slot]].vertex);
            script_put(items, ":", weights[slot]);
        }
    }
}

static bool solve_tree(const subgraph *all, const bucket_tree *tree, int64_t *maximum, spin *best,
                       text *items, error *err)
{
    int64_t *weights = NULL;
    max_sum work = {0};
    if (!NEW(weights, tree->slots, err))
        return false;
    buckets_load(tree, all->graph, all->place, weights);
    const bool ok = max_sum_solve(&work, tree, weights, maximum, err);
    if (ok) {
        *maximum += all->graph->constant;
        max_sum_point(&work, tree, weights, best);
        text_add(items, ",0");
        put_region(tree, weights, items);
    }
    max_sum_free(&work);
    free(weights);
    return ok && text_check(items, err);
}

bool write_elimination(const spin_graph *g, int64_t most_entries, int64_t *maximum, spin *best,
                       text *items, error *err)
{
    subgraph all = {.graph = g, .count = g->m};
    bucket_tree tree = {0};
    bool fits = false;
    bool ok = NEW(all.members, g->m, err) && NEW(all.place, g->m, err);
    for (int32_t v = 0; ok && v < g->m; v++)
        all.members[v] = v;
    ok = ok && buckets_plan(&all, most_entries, &tree, &fits, err);
    ok = ok && (!fits || solve_tree(&all, &tree, maximum, best, items, err));
    buckets_free(&tree);
    free(all.members);
    free(all.place);
    return ok;
}

void take_split(witness *w, const decomposition *d, const exact_split *split)
{
    certified_node *const n = (certified_node *)w;
    const int64_t bound = lattice_floor(n->subproblem->values, split->bound);
    if (bound >= n->subproblem->visit->bound)
        return;
    text items = {0};
    script_put(&items, ",", split->shift);
    const int64_t *weights = split->weights;
    for (size_t k = 0; k < d->regions.count; k++) {
        put_region(&d->regions.items[k], weights, &items);
        weights += d->regions.items[k].slots;
    }
    if (!items.failed)
        node_take_leaf(n, "regions", text_span(&items), bound);
    text_free(&items);
}
