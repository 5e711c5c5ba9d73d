#include "prove/sparse/regions.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

#include <string.h>

enum {
    MOST_MEMBERS = 1000,
    FIRST_SIZE = 32,
    /* One in so many vertices of a region, the first, count as well inside it. So each edge is in
     * about twice so many regions. More overlap gives a tighter bound, and costs in proportion. */
    INSIDE_ONE_IN = 4,
    /* About so many vertices are well inside each region. */
    VERTICES_PER_REGION = 16,
    /* A hub has so many times the mean degree. */
    HUB_RATIO = 8,
    /* A region grows by the vertex with the most edges to it, which closes cycles. One such edge
     * outweighs so many steps of distance from the seed, which keeps it round. */
    STEPS_PER_LINK = 3,
    SAMPLED_REGIONS = 8,
};

void regions_free(region_list *regions)
{
    for (size_t r = 0; r < regions->count; r++)
        buckets_free(&regions->items[r]);
    free(regions->items);
    *regions = (region_list){0};
}

bool regions_append(region_list *regions, bucket_tree *tree, error *err)
{
    if (!RESERVE(regions->items, regions->capacity, regions->count + 1, err)) {
        buckets_free(tree);
        return false;
    }
    regions->items[regions->count++] = *tree;
    return true;
}

typedef struct {
    subgraph sub;
    int64_t most_entries;
    int32_t *met; /* vertex 0, the region in the order of its growth, and then its neighbours */
    int32_t grown, met_count;
    int32_t *links; /* edges from the region to each vertex */
    int32_t *depth;
    bool *is_inside;
    bool *is_covered; /* for each arc */
    int32_t second;   /* the vertex to take after the seed, or 0 for any */
    int32_t last_size;
    size_t hub_degree;
} grower;

static bool grower_open(grower *w, const spin_graph *g, int64_t most_entries, error *err)
{
    assert(most_entries >= 2);
    *w = (grower){.sub = {.graph = g},
                  .most_entries = most_entries,
                  .last_size = FIRST_SIZE,
                  .hub_degree = HUB_RATIO * (graph_arcs(g) / (size_t)g->m + 1)};
    return NEW(w->sub.members, g->m, err) && NEW(w->sub.place, g->m, err) &&
           NEW(w->met, g->m + 1, err) && NEW(w->links, g->m, err) && NEW(w->depth, g->m, err) &&
           NEW(w->is_inside, g->m, err) && NEW(w->is_covered, graph_arcs(g), err);
}

static void grower_close(grower *w)
{
    free(w->sub.members);
    free(w->sub.place);
    free(w->met);
    free(w->links);
    free(w->depth);
    free(w->is_inside);
    free(w->is_covered);
}

static bool is_hub(const grower *w, int32_t v)
{
    return v == 0 || graph_degree(w->sub.graph, v) > w->hub_degree;
}

static int32_t attraction(const grower *w, int32_t v)
{
    return STEPS_PER_LINK * w->links[v] - w->depth[v];
}

static void grow_to(grower *w, int32_t size)
{
    const spin_graph *const g = w->sub.graph;
    while (w->grown < size && w->grown < w->met_count) {
        int32_t best = w->grown;
        for (int32_t k = best + 1; k < w->met_count && k < w->grown + MOST_MEMBERS; k++)
            best = attraction(w, w->met[k]) > attraction(w, w->met[best]) ? k : best;
        for (int32_t k = w->grown; w->grown == 2 && k < w->met_count; k++)
            best = w->met[k] == w->second ? k : best;
        const int32_t v = w->met[best];
        memmove(w->met + w->grown + 1, w->met + w->grown, (size_t)(best - w->grown) * sizeof v);
        w->met[w->grown++] = v;
        /* Every region takes in a hub, whose neighbours are no nearer for that. */
        if (is_hub(w, v) && w->grown > 2)
            continue;
        EACH_EDGE (k, g, v)
            if (g->column[k] != 0 && w->links[g->column[k]]++ == 0) {
                w->met[w->met_count++] = g->column[k];
                w->depth[g->column[k]] = w->depth[v] + 1;
            }
    }
}

/* Replaces the tree by that of the first `size` vertices, if it fits. */
static bool try_size(grower *w, int32_t size, bucket_tree *tree, bool *fits, error *err)
{
    grow_to(w, size);
    *fits = false;
    if (w->grown < size)
        return true;
    w->sub.count = size;
    memcpy(w->sub.members, w->met, (size_t)size * sizeof *w->met);
    bucket_tree larger;
    const bool ok = buckets_plan(&w->sub, w->most_entries, &larger, fits, err);
    buckets_free(*fits ? tree : &larger);
    if (*fits)
        *tree = larger;
    return ok;
}

static void mark_covered(const grower *w, int32_t size)
{
    const spin_graph *const g = w->sub.graph;
    for (int32_t k = 1; k < size; k++)
        w->sub.place[w->met[k]] = k;
    for (int32_t k = 1; k < size; k++)
        EACH_EDGE (e, g, w->met[k])
            w->is_covered[e] |= w->sub.place[g->column[e]] != 0 || g->column[e] == 0;
    for (int32_t k = 1; k < size; k++)
        w->sub.place[w->met[k]] = 0;
}

/* Searches for the largest size that fits, near that of the last region and to within 1 in 16. */
static bool grow_region(grower *w, int32_t seed, region_list *regions, error *err)
{
    w->met[1] = seed;
    w->links[seed] = 1;
    w->depth[seed] = 0;
    w->grown = 1;
    w->met_count = 2;
    bucket_tree tree = {0};
    int32_t low = 1, high = MOST_MEMBERS + 1, size = w->last_size;
    bool ok = true;
    while (ok && high - low > 1 + low / 16) {
        bool fits = false;
        ok = try_size(w, size, &tree, &fits, err);
        *(fits ? &low : &high) = size;
        size = (int32_t)clamp64((low + high) / 2, size - size / 8 - 1, size + size / 8 + 1);
    }
    assert(!ok || low > 1);
    w->last_size = low;
    mark_covered(w, low);
    for (int32_t k = 1; k <= max64(1, low / INSIDE_ONE_IN); k++)
        w->is_inside[w->met[k]] = true;
    for (int32_t k = 1; k < w->met_count; k++)
        w->links[w->met[k]] = 0;
    return regions_append(regions, &tree, err) && ok;
}

static bool cover_whole(grower *w, region_list *regions, bool *fits, error *err)
{
    const spin_graph *const g = w->sub.graph;
    const int64_t together = min64(w->most_entries * (g->m / VERTICES_PER_REGION), MAX_ENTRIES);
    bucket_tree tree;
    w->sub.count = g->m;
    for (int32_t i = 0; i < g->m; i++)
        w->sub.members[i] = i;
    const bool ok = buckets_plan(&w->sub, together, &tree, fits, err);
    if (ok && *fits)
        return regions_append(regions, &tree, err);
    buckets_free(&tree);
    return ok;
}

bool regions_cover(const spin_graph *g, int64_t most_entries, rng *random, region_list *regions,
                   error *err)
{
    grower w;
    int32_t *seeds = NULL;
    bool whole = false;
    bool ok = grower_open(&w, g, most_entries, err) && NEW(seeds, g->m, err);
    ok = ok && cover_whole(&w, regions, &whole, err);
    for (int32_t i = 1; ok && i < g->m; i++) {
        const int32_t other = 1 + rng_below(random, i);
        seeds[i] = seeds[other];
        seeds[other] = i;
    }
    for (int32_t k = 1; ok && !whole && k < g->m; k++)
        if (!w.is_inside[seeds[k]])
            ok = grow_region(&w, seeds[k], regions, err);
    /* Where degrees are high, a vertex can be well inside a region that lacks some neighbours. */
    for (int32_t k = 1; ok && !whole && k < g->m; k++) {
        EACH_EDGE (e, g, seeds[k]) {
            w.second = g->column[e];
            if (ok && !w.is_covered[e])
                ok = grow_region(&w, seeds[k], regions, err);
        }
    }
    free(seeds);
    grower_close(&w);
    return ok;
}

/* A connected graph has as many independent cycles as edges less vertices, and one more. */
static void count_cycles(const grower *w, const bucket_tree *tree, double *within, double *all)
{
    const spin_graph *const g = w->sub.graph;
    for (int32_t v = 1; v < tree->count; v++)
        w->sub.place[tree->buckets[v].vertex] = v;
    for (int32_t v = 1; v < tree->count; v++) {
        EACH_EDGE (k, g, tree->buckets[v].vertex) {
            if (is_hub(w, tree->buckets[v].vertex) || is_hub(w, g->column[k]))
                continue;
            *within += w->sub.place[g->column[k]] != 0 ? 0.5 : 0;
            *all += 0.5;
        }
    }
    *within -= tree->count - 2;
    *all -= tree->count - 2;
    for (int32_t v = 1; v < tree->count; v++)
        w->sub.place[tree->buckets[v].vertex] = 0;
}

bool regions_locality(const spin_graph *g, int64_t most_entries, double *locality, error *err)
{
    grower w;
    region_list sample = {0};
    rng random = rng_seeded(0);
    double within = 0, all = 0;
    bool ok = grower_open(&w, g, most_entries, err);
    for (size_t k = 0; ok && g->m > 1 && k < SAMPLED_REGIONS; k++) {
        ok = grow_region(&w, 1 + rng_below(&random, g->m - 1), &sample, err);
        if (ok)
            count_cycles(&w, &sample.items[k], &within, &all);
    }
    *locality = within < all ? within / all : 1;
    regions_free(&sample);
    grower_close(&w);
    return ok;
}
