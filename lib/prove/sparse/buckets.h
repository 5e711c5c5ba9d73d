/* The bucket tree of variable elimination (Dechter). Vertices are eliminated from the last to the
 * second. The scope of one is the earlier vertices that it then has an edge or a table with.
 *
 * Turning all spins over keeps each value, so an index holds a bit for each vertex of the scope but
 * the first, set if it differs from the first. A bucket has a further, highest bit for its own
 * vertex. Eliminating that leaves a table of half the size, which goes to the scope's last vertex.
 */
#ifndef SPARSE_BUCKETS_H
#define SPARSE_BUCKETS_H

#include "prove/sparse/min_fill.h"

/* With so many entries, the tables in whole numbers take 128 MB. */
enum { MAX_SCOPE = 24, MAX_ENTRIES = 1 << 25 };

typedef struct {
    int32_t vertex;         /* of the graph */
    int32_t first, width;   /* its slots; the width is 0 only if it is not eliminated */
    int32_t child, sibling; /* lists of the buckets whose tables come here; 0 ends one */
    size_t offset;          /* of its table among all, in entries */
} bucket;

/* A slot is a pair of a vertex and one in its scope. Any slot can carry a weight at no cost. */
typedef struct {
    bucket *buckets;
    int32_t count;
    int32_t *scopes; /* for each slot, a position in `buckets`; increasing within a scope */
    int32_t slots;
    int32_t width;  /* the greatest */
    size_t entries; /* of all buckets; their tables have half as many */
} bucket_tree;

/* For the members in their order. `fits` is false if the buckets would have over `most_entries` or
 * a scope over MAX_SCOPE. Free the tree in any case. */
bool buckets_build(const subgraph *sub, int64_t most_entries, bucket_tree *tree, bool *fits,
                   error *err);

/* The same, after it has ordered the members by min_fill_order(). It can be cancelled. */
bool buckets_plan(const subgraph *sub, int64_t most_entries, bucket_tree *tree, bool *fits,
                  error *err);

void buckets_free(bucket_tree *tree);

/* Sets each slot to the weight of its edge, or to 0. `place` is as in a subgraph. */
void buckets_load(const bucket_tree *tree, const spin_graph *g, int32_t *place, int64_t *weights);

static inline size_t bucket_table_size(const bucket *b)
{
    return (size_t)1 << (b->width - 1);
}

/* Whether the child's table has the same indices as its parent's bucket. */
static inline bool bucket_is_aligned(const bucket *parent, const bucket *child)
{
    return child->width == parent->width + 1;
}

/* The entry of a child's table that agrees with one of its parent's bucket is the exclusive or of a
 * mask for each bit that is set. This gives those masks. */
void bucket_child_masks(const bucket_tree *tree, const bucket *parent, const bucket *child,
                        uint32_t *masks);

/* Sets the exclusive or of each subset of so many masks. */
static inline void masks_combine(const uint32_t *masks, int32_t count, uint32_t *indices)
{
    indices[0] = 0;
    for (int32_t k = 0; k < count; k++) {
        const uint32_t mask = masks[k];
        for (size_t x = 0; x < (size_t)1 << k; x++)
            indices[((size_t)1 << k) + x] = indices[x] ^ mask;
    }
}

#endif
