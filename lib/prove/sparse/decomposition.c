#include "prove/sparse/decomposition.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

/* For each vertex, a list of the slots in which it is the lower one. They are counted from 1. */
typedef struct {
    int32_t *first, *next, *higher;
    int32_t *pair_with; /* 1 + the pair of each vertex with the one at hand, or 0 */
} slot_lists;

static void list_slots(const decomposition *d, const slot_lists *lists)
{
    int32_t base = 0;
    for (size_t r = 0; r < d->regions.count; r++) {
        const bucket_tree *const tree = &d->regions.items[r];
        for (const bucket *b = tree->buckets + 1; b < tree->buckets + tree->count; b++) {
            for (int32_t slot = b->first; slot < b->first + b->width; slot++) {
                const int32_t other = tree->buckets[tree->scopes[slot]].vertex;
                int32_t *const first = &lists->first[min64(b->vertex, other)];
                lists->higher[base + slot] = (int32_t)max64(b->vertex, other);
                lists->next[base + slot] = *first;
                *first = base + slot + 1;
            }
        }
        base += tree->slots;
    }
}

static void pair_slots_of(decomposition *d, const slot_lists *lists, int32_t a)
{
    const spin_graph *const g = d->graph;
    const int32_t earlier = d->pair_count;
    for (int32_t slot = lists->first[a] - 1; slot >= 0; slot = lists->next[slot] - 1) {
        const int32_t b = lists->higher[slot];
        if (lists->pair_with[b] <= earlier) {
            d->pairs[d->pair_count++] = (vertex_pair){.a = a, .b = b};
            lists->pair_with[b] = d->pair_count;
        }
        d->pair_of[slot] = lists->pair_with[b] - 1;
        d->pairs[d->pair_of[slot]].copies++;
    }
    EACH_EDGE (k, g, a) {
        if (lists->pair_with[g->column[k]] > earlier)
            d->pairs[lists->pair_with[g->column[k]] - 1].weight = g->weight[k];
        else if (g->column[k] > a)
            d->uncovered += abs64(g->weight[k]);
    }
}

bool decomposition_link(decomposition *d, error *err)
{
    for (size_t r = 0; r < d->regions.count; r++) {
        d->slots += (size_t)d->regions.items[r].slots;
        d->entries += d->regions.items[r].entries;
    }
    if (d->slots >= INT32_MAX)
        return FAIL(err, "the model has too many terms for a bound by regions");
    slot_lists lists = {0};
    bool ok = NEW(d->pair_of, d->slots, err) && NEW(d->split, d->slots, err) &&
              NEW(d->pairs, d->slots, err) && NEW(lists.first, d->graph->m, err) &&
              NEW(lists.next, d->slots, err) && NEW(lists.higher, d->slots, err) &&
              NEW(lists.pair_with, d->graph->m, err);
    if (ok)
        list_slots(d, &lists);
    for (int32_t a = 0; ok && a < d->graph->m; a++) {
        pair_slots_of(d, &lists, a);
        ok = cancel_point(graph_degree(d->graph, a), err);
    }
    free(lists.first);
    free(lists.next);
    free(lists.higher);
    free(lists.pair_with);
    return ok;
}

bool decomposition_balance(decomposition *d, error *err)
{
    double *given = NULL;
    if (!NEW(given, d->pair_count, err))
        return false;
    for (size_t slot = 0; slot < d->slots; slot++)
        given[d->pair_of[slot]] += d->split[slot];
    for (size_t slot = 0; slot < d->slots; slot++) {
        const vertex_pair *const pair = &d->pairs[d->pair_of[slot]];
        d->split[slot] += ((double)pair->weight - given[d->pair_of[slot]]) / pair->copies;
    }
    free(given);
    return true;
}

void decomposition_free(decomposition *d)
{
    regions_free(&d->regions);
    free(d->pair_of);
    free(d->split);
    free(d->pairs);
    *d = (decomposition){0};
}
