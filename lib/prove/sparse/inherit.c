/* The words are the number of regions, and for each its number of buckets. A bucket is its vertex,
 * its width, and for each slot the other vertex and the weight. */
#include "prove/sparse/inherit.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

size_t decomposition_packed_size(const decomposition *d)
{
    size_t words = 1 + 2 * d->slots;
    for (size_t r = 0; r < d->regions.count; r++)
        words += 1 + 2 * (size_t)(d->regions.items[r].count - 1);
    return words;
}

void decomposition_pack(const decomposition *d, packed_word *words)
{
    const double *split = d->split;
    (words++)->number = (int32_t)d->regions.count;
    for (size_t r = 0; r < d->regions.count; r++) {
        const bucket_tree *const tree = &d->regions.items[r];
        (words++)->number = tree->count - 1;
        for (const bucket *b = tree->buckets + 1; b < tree->buckets + tree->count; b++) {
            (words++)->number = b->vertex;
            (words++)->number = b->width;
            for (int32_t slot = b->first; slot < b->first + b->width; slot++) {
                (words++)->number = tree->buckets[tree->scopes[slot]].vertex;
                (words++)->weight = (float)split[slot];
            }
        }
        split += tree->slots;
    }
}

/* Lists the images of a region's vertices in their old order, and returns the next region. */
static const packed_word *list_members(const packed_word *words, const literal *image,
                                       subgraph *sub)
{
    sub->count = 1;
    for (int32_t left = (words++)->number; left > 0; left--) {
        const int32_t vertex = literal_vertex(image[words[0].number]);
        if (vertex > 0 && sub->place[vertex] == 0) {
            sub->place[vertex] = 1;
            sub->members[sub->count++] = vertex;
        }
        words += 2 + 2 * words[1].number;
    }
    for (int32_t k = 1; k < sub->count; k++)
        sub->place[sub->members[k]] = 0;
    return words;
}

/* The old order keeps the chords, and so their weights. */
static bool rebuild_region(subgraph *sub, int64_t most_entries, region_list *regions, error *err)
{
    bucket_tree tree = {0};
    bool fits = false, ok = buckets_build(sub, most_entries, &tree, &fits, err);
    while (ok && !fits) {
        buckets_free(&tree);
        ok = buckets_plan(sub, most_entries, &tree, &fits, err);
        /* The second member stands in the widest scopes. */
        if (!fits)
            sub->members[1] = sub->members[--sub->count];
    }
    return regions_append(regions, &tree, err) && ok;
}

static void add_weight(const bucket_tree *tree, int32_t first, int32_t second, double weight,
                       double *split)
{
    const bucket *const b = &tree->buckets[max64(first, second)];
    for (int32_t slot = b->first; slot < b->first + b->width; slot++)
        if (tree->scopes[slot] == min64(first, second))
            split[slot] += weight;
}

static const packed_word *restore_split(const packed_word *words, const literal *image,
                                        double scale, const bucket_tree *tree, int32_t *place,
                                        double *split)
{
    for (int32_t v = 0; v < tree->count; v++)
        place[tree->buckets[v].vertex] = v + 1;
    for (int32_t left = (words++)->number; left > 0; left--) {
        const literal own = image[(words++)->number];
        for (int32_t width = (words++)->number; width > 0; width--, words += 2) {
            const literal other = image[words[0].number];
            if (own == NO_IMAGE || other == NO_IMAGE)
                continue;
            const int32_t first = place[literal_vertex(own)], second = place[literal_vertex(other)];
            if (first != 0 && second != 0)
                add_weight(tree, first - 1, second - 1,
                           scale * words[1].weight * literal_sign(own ^ other), split);
        }
    }
    for (int32_t v = 0; v < tree->count; v++)
        place[tree->buckets[v].vertex] = 0;
    return words;
}

bool decomposition_unpack(const packed_word *words, const literal *image, double scale,
                          int64_t most_entries, decomposition *d, error *err)
{
    subgraph sub = {.graph = d->graph};
    const int32_t count = (words++)->number;
    bool ok = NEW(sub.members, d->graph->m, err) && NEW(sub.place, d->graph->m, err);
    const packed_word *next = words;
    for (int32_t r = 0; ok && r < count; r++) {
        next = list_members(next, image, &sub);
        ok = cancel_point((size_t)sub.count, err) &&
             rebuild_region(&sub, most_entries, &d->regions, err);
    }
    ok = ok && decomposition_link(d, err);
    for (size_t r = 0, base = 0; ok && r < d->regions.count; r++) {
        words =
            restore_split(words, image, scale, &d->regions.items[r], sub.place, d->split + base);
        base += (size_t)d->regions.items[r].slots;
    }
    free(sub.members);
    free(sub.place);
    return ok && decomposition_balance(d, err);
}
