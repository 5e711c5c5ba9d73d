/* The sum in a bucket, for the type VALUE, which the includer defines. */
#include "prove/sparse/buckets.h"

#ifndef VALUE
#define VALUE int64_t
#endif

enum { BLOCK_BITS = 4, BLOCK = 1 << BLOCK_BITS };

static inline void add_entries(VALUE *restrict sum, const VALUE *restrict more, size_t count)
{
    for (size_t x = 0; x < count; x++)
        sum[x] += more[x];
}

static inline void subtract_copy(VALUE *restrict to, const VALUE *restrict from, VALUE amount,
                                 size_t count)
{
    for (size_t x = 0; x < count; x++)
        to[x] = from[x] - amount;
}

/* The table is first spread to whole blocks of the bucket, so that vector instructions add it. */
static inline void add_table(const uint32_t *masks, int32_t bits, const VALUE *table, VALUE *sum,
                             VALUE *spread, uint32_t *indices)
{
    uint32_t low[BLOCK] = {0}, used[MAX_SCOPE], places[MAX_SCOPE];
    masks_combine(masks, bits < BLOCK_BITS ? bits : BLOCK_BITS, low);
    if (bits <= BLOCK_BITS) {
        for (size_t x = 0; x < (size_t)1 << bits; x++)
            sum[x] += table[low[x]];
        return;
    }
    int32_t used_count = 0;
    for (int32_t k = BLOCK_BITS; k < bits; k++) {
        places[k - BLOCK_BITS] = masks[k] != 0 ? (uint32_t)BLOCK << used_count : 0;
        used[used_count] = masks[k];
        used_count += masks[k] != 0;
    }
    masks_combine(used, used_count, indices);
    for (size_t block = 0; block < (size_t)1 << used_count; block++)
        for (size_t x = 0; x < BLOCK; x++)
            spread[block * BLOCK + x] = table[indices[block] ^ low[x]];
    masks_combine(places, bits - BLOCK_BITS, indices);
    for (size_t block = 0; block < (size_t)1 << (bits - BLOCK_BITS); block++)
        add_entries(sum + block * BLOCK, spread + indices[block], BLOCK);
}

/* Adds the bucket's slots, which have these weights, and its children's tables. The last three
 * arrays have room for the bucket's entries. */
static inline void bucket_sum(const bucket_tree *tree, const bucket *b, const VALUE *weights,
                              const VALUE *tables, VALUE *sum, VALUE *spread, uint32_t *indices)
{
    const size_t half = bucket_table_size(b);
    sum[0] = 0;
    for (int32_t k = 0; k < b->width; k++)
        sum[0] += weights[k];
    for (int32_t k = 1; k < b->width; k++)
        subtract_copy(sum + ((size_t)1 << (k - 1)), sum, 2 * weights[k], (size_t)1 << (k - 1));
    for (size_t x = 0; x < half; x++)
        sum[half + x] = -sum[x];
    for (int32_t c = b->child; c != 0; c = tree->buckets[c].sibling) {
        const bucket *const child = &tree->buckets[c];
        uint32_t masks[MAX_SCOPE];
        if (bucket_is_aligned(b, child)) {
            add_entries(sum, tables + child->offset, 2 * half);
            continue;
        }
        bucket_child_masks(tree, b, child, masks);
        add_table(masks, b->width, tables + child->offset, sum, spread, indices);
    }
}
