#include "prove/sparse/buckets.h"

#include "core/base/memory.h"

#include <string.h>

typedef struct {
    int32_t items[MAX_SCOPE + 1];
    int32_t count; /* over MAX_SCOPE once it has overflowed */
} scope_set;

static void scope_add(scope_set *s, int32_t position)
{
    int32_t at = 0;
    while (at < s->count && s->items[at] < position)
        at++;
    if (s->count > MAX_SCOPE || (at < s->count && s->items[at] == position))
        return;
    for (int32_t k = s->count++; k > at; k--)
        s->items[k] = s->items[k - 1];
    s->items[at] = position;
}

static scope_set find_scope(const subgraph *sub, const bucket_tree *tree, int32_t v)
{
    const spin_graph *const g = sub->graph;
    scope_set s = {.count = 0};
    for (int32_t c = tree->buckets[v].child; c != 0; c = tree->buckets[c].sibling)
        for (int32_t k = 0; k + 1 < tree->buckets[c].width; k++)
            scope_add(&s, tree->scopes[tree->buckets[c].first + k]);
    EACH_EDGE (k, g, sub->members[v]) {
        const int32_t other = sub->place[g->column[k]];
        if (other < v && (other != 0 || g->column[k] == 0))
            scope_add(&s, other);
    }
    if (s.count == 0)
        scope_add(&s, 0);
    return s;
}

static bool fill_buckets(const subgraph *sub, int64_t most_entries, bucket_tree *tree, bool *fits,
                         error *err)
{
    size_t capacity = 0;
    for (int32_t v = 1; v <= sub->kept; v++)
        tree->buckets[v].vertex = sub->members[v];
    for (int32_t v = sub->count - 1; v > sub->kept; v--) {
        const scope_set s = find_scope(sub, tree, v);
        if (s.count > MAX_SCOPE || (int64_t)tree->entries + (INT64_C(1) << s.count) > most_entries)
            return true;
        if (!RESERVE(tree->scopes, capacity, (size_t)(tree->slots + s.count), err))
            return false;
        memcpy(tree->scopes + tree->slots, s.items, (size_t)s.count * sizeof *s.items);
        bucket *const b = &tree->buckets[v], *const parent = &tree->buckets[s.items[s.count - 1]];
        *b = (bucket){sub->members[v], tree->slots,   s.count,
                      b->child,        parent->child, tree->entries / 2};
        parent->child = v;
        tree->slots += s.count;
        tree->entries += (size_t)1 << s.count;
        tree->width = (int32_t)max64(tree->width, s.count);
    }
    *fits = true;
    return true;
}

bool buckets_build(const subgraph *sub, int64_t most_entries, bucket_tree *tree, bool *fits,
                   error *err)
{
    *tree = (bucket_tree){.count = sub->count};
    *fits = false;
    if (!NEW(tree->buckets, sub->count, err))
        return false;
    for (int32_t v = 1; v < sub->count; v++)
        sub->place[sub->members[v]] = v;
    const bool ok = fill_buckets(sub, most_entries, tree, fits, err);
    for (int32_t v = 1; v < sub->count; v++)
        sub->place[sub->members[v]] = 0;
    return ok;
}

bool buckets_plan(const subgraph *sub, int64_t most_entries, bucket_tree *tree, bool *fits,
                  error *err)
{
    *tree = (bucket_tree){0};
    if (!min_fill_order(sub, most_entries, fits, err))
        return false;
    return !*fits || buckets_build(sub, most_entries, tree, fits, err);
}

void buckets_free(bucket_tree *tree)
{
    free(tree->buckets);
    free(tree->scopes);
    *tree = (bucket_tree){0};
}

void buckets_load(const bucket_tree *tree, const spin_graph *g, int32_t *place, int64_t *weights)
{
    for (const bucket *b = tree->buckets + 1; b < tree->buckets + tree->count; b++) {
        for (int32_t slot = b->first; slot < b->first + b->width; slot++) {
            place[tree->buckets[tree->scopes[slot]].vertex] = slot + 1;
            weights[slot] = 0;
        }
        EACH_EDGE (k, g, b->vertex)
            if (place[g->column[k]] != 0)
                weights[place[g->column[k]] - 1] = g->weight[k];
        for (int32_t slot = b->first; slot < b->first + b->width; slot++)
            place[tree->buckets[tree->scopes[slot]].vertex] = 0;
    }
}

void bucket_child_masks(const bucket_tree *tree, const bucket *parent, const bucket *child,
                        uint32_t *masks)
{
    const int32_t *const outer = tree->scopes + parent->first;
    const int32_t *const inner = tree->scopes + child->first;
    int32_t next = inner[0] == outer[0];
    for (int32_t k = 1; k <= parent->width; k++) {
        masks[k - 1] = 0;
        /* The child's scope ends with the parent's own vertex. A change of its first vertex
         * changes all its bits. */
        if (k == parent->width || inner[next] == outer[k]) {
            masks[k - 1] = next == 0 ? (uint32_t)bucket_table_size(child) - 1 : 1U << (next - 1);
            next++;
        }
    }
}
