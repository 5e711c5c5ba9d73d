#include "prove/sparse/max_sum.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

#define VALUE int64_t
#include "prove/sparse/bucket_sum.h"

void max_sum_free(max_sum *m)
{
    free(m->tables);
    free(m->outside);
    free(m->bucket);
    free(m->spread);
    free(m->indices);
    *m = (max_sum){0};
}

static bool gather(const max_sum *m, const bucket_tree *tree, const bucket *b,
                   const int64_t *weights, error *err)
{
    bucket_sum(tree, b, weights + b->first, m->tables, m->bucket, m->spread, m->indices);
    return cancel_point(bucket_table_size(b), err);
}

bool max_sum_solve(max_sum *m, const bucket_tree *tree, const int64_t *weights, int64_t *maximum,
                   error *err)
{
    const size_t largest = (size_t)1 << tree->width;
    if (!RESERVE(m->tables, m->table_capacity, tree->entries / 2, err) ||
        !RESERVE(m->bucket, m->bucket_capacity, largest, err) ||
        !RESERVE(m->spread, m->spread_capacity, largest, err) ||
        !RESERVE(m->indices, m->index_capacity, largest, err))
        return false;
    for (const bucket *b = tree->buckets + tree->count - 1; b->width > 0; b--) {
        const size_t half = bucket_table_size(b);
        int64_t *const table = m->tables + b->offset;
        if (!gather(m, tree, b, weights, err))
            return false;
        for (size_t x = 0; x < half; x++)
            table[x] = max64(m->bucket[x], m->bucket[half + x]);
    }
    *maximum = 0;
    for (int32_t c = tree->buckets[0].child; c != 0; c = tree->buckets[c].sibling)
        *maximum += m->tables[tree->buckets[c].offset];
    return true;
}

static spin scope_spin(const bucket_tree *tree, int32_t slot, const spin *s)
{
    return s[tree->buckets[tree->scopes[slot]].vertex];
}

/* What a bucket is worth at the spins of its vertex and its scope. */
static int64_t bucket_value(const max_sum *m, const bucket_tree *tree, const bucket *b,
                            const int64_t *weights, const spin *s)
{
    int64_t value = 0;
    for (int32_t slot = b->first; slot < b->first + b->width; slot++)
        value += weights[slot] * s[b->vertex] * scope_spin(tree, slot, s);
    for (int32_t c = b->child; c != 0; c = tree->buckets[c].sibling) {
        const bucket *const child = &tree->buckets[c];
        size_t index = 0;
        for (int32_t k = child->width - 1; k > 0; k--)
            index = 2 * index +
                    (scope_spin(tree, child->first + k, s) != scope_spin(tree, child->first, s));
        value += m->tables[child->offset + index];
    }
    return value;
}

void max_sum_choose(const max_sum *m, const bucket_tree *tree, const bucket *b,
                    const int64_t *weights, spin *s)
{
    s[b->vertex] = 1;
    const int64_t up = bucket_value(m, tree, b, weights, s);
    s[b->vertex] = -1;
    if (up > bucket_value(m, tree, b, weights, s))
        s[b->vertex] = 1;
}

/* From the best total for each entry of a bucket, which it overwrites, to its slots' margins. */
static void fold_margins(const bucket *b, int64_t *totals, int64_t *margins)
{
    assert(b->width >= 1 && b->width <= MAX_SCOPE);
    int64_t *const along = totals, *const against = totals + bucket_table_size(b);
    for (int32_t k = b->width - 1; k > 0; k--) {
        const size_t half = (size_t)1 << (k - 1);
        int64_t equal = INT64_MIN, opposite = INT64_MIN;
        for (size_t x = 0; x < half; x++) {
            equal = max64(equal, max64(along[x], against[half + x]));
            opposite = max64(opposite, max64(along[half + x], against[x]));
            along[x] = max64(along[x], along[half + x]);
            against[x] = max64(against[x], against[half + x]);
        }
        margins[b->first + k] = equal - opposite;
    }
    margins[b->first] = along[0] - against[0];
}

bool max_sum_margins(max_sum *m, const bucket_tree *tree, const int64_t *weights, int64_t *margins,
                     error *err)
{
    if (!RESERVE(m->outside, m->outside_capacity, tree->entries / 2, err))
        return false;
    /* For each entry of a table: the best total that agrees with it, up to a constant. */
    int64_t *const best = m->outside;
    for (int32_t c = tree->buckets[0].child; c != 0; c = tree->buckets[c].sibling)
        best[tree->buckets[c].offset] = m->tables[tree->buckets[c].offset];
    for (const bucket *b = tree->buckets + 1; b < tree->buckets + tree->count; b++) {
        const size_t half = bucket_table_size(b);
        if (!gather(m, tree, b, weights, err))
            return false;
        for (size_t x = 0; x < half; x++) {
            const int64_t rest = best[b->offset + x] - m->tables[b->offset + x];
            m->bucket[x] += rest;
            m->bucket[half + x] += rest;
        }
        for (int32_t c = b->child; c != 0; c = tree->buckets[c].sibling) {
            const bucket *const child = &tree->buckets[c];
            int64_t *const theirs = best + child->offset;
            for (size_t x = 0; x < bucket_table_size(child); x++)
                theirs[x] = INT64_MIN;
            uint32_t masks[MAX_SCOPE];
            bucket_child_masks(tree, b, child, masks);
            masks_combine(masks, b->width, m->indices);
            for (size_t x = 0; x < 2 * half; x++)
                theirs[m->indices[x]] = max64(theirs[m->indices[x]], m->bucket[x]);
        }
        fold_margins(b, m->bucket, margins);
    }
    return true;
}
