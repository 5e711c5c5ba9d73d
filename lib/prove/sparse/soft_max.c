#include "prove/sparse/soft_max.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

#include <math.h>
#include <string.h>

#define VALUE float
#include "prove/sparse/bucket_sum.h"

/* Values that differ by so many temperatures are not blended. */
#define REACH 4.0F
/* A side with less gives its probability to the other, which keeps the way down sparse. */
#define LEAST_PROBABILITY 1e-3F

enum { LANES = 4, LOW_BITS_MOST = MAX_SCOPE / 2 };
typedef float lanes __attribute__((vector_size(LANES * sizeof(float))));

void soft_max_free(soft_max *s)
{
    free(s->tables);
    free(s->differences);
    free(s->bucket);
    free(s->spread);
    free(s->indices);
    *s = (soft_max){0};
}

static bool make_room(soft_max *s, const bucket_tree *tree, error *err)
{
    if (s->indices != NULL && tree->entries <= s->entries && tree->width <= s->width)
        return true;
    const soft_max larger = {.entries = tree->entries > s->entries ? tree->entries : s->entries,
                             .width = (int32_t)max64(tree->width, s->width)};
    soft_max_free(s);
    *s = larger;
    const size_t widest = (size_t)1 << s->width;
    return NEW(s->tables, s->entries / 2, err) && NEW(s->differences, s->entries / 2, err) &&
           NEW(s->bucket, widest, err) && NEW(s->spread, widest, err) &&
           NEW(s->indices, widest, err);
}

/* From 1 for a tie to 0 for a clear choice. */
static inline float closeness(float difference)
{
    const float rest = 1 - fabsf(difference) * (1 / REACH);
    return rest > 0 ? rest : 0;
}

static void blend(const float *restrict sum, size_t half, float origin, float *restrict table,
                  float *restrict differences)
{
    for (size_t x = 0; x < half; x++) {
        const float along = sum[x], against = sum[half + x], near = closeness(along - against);
        table[x] = ((along > against ? along : against) - origin) + REACH / 6 * near * near * near;
        differences[x] = along - against;
    }
}

static double pass_up(const soft_max *s, const bucket_tree *tree, const double *weights,
                      double beta)
{
    double value = 0;
    for (const bucket *b = tree->buckets + tree->count - 1; b > tree->buckets; b--) {
        float scaled[MAX_SCOPE];
        for (int32_t k = 0; k < b->width; k++)
            scaled[k] = (float)(beta * weights[b->first + k]);
        bucket_sum(tree, b, scaled, s->tables, s->bucket, s->spread, s->indices);
        /* Tables that stay near 0 keep their digits. */
        const float origin = s->bucket[0];
        blend(s->bucket, bucket_table_size(b), origin, s->tables + b->offset,
              s->differences + b->offset);
        value += origin;
    }
    for (int32_t c = tree->buckets[0].child; c != 0; c = tree->buckets[c].sibling)
        value += s->tables[tree->buckets[c].offset];
    return value;
}

static bool is_empty_block(const float *table)
{
    uint64_t words[BLOCK / 2], any = 0;
    memcpy(words, table, sizeof words);
    for (size_t k = 0; k < BLOCK / 2; k++)
        any |= words[k];
    return any == 0;
}

/* Lists the entries of the bucket that have a probability, in s->indices and s->bucket. */
static size_t list_likely(const soft_max *s, const bucket *b)
{
    const size_t half = bucket_table_size(b);
    const float *const table = s->tables + b->offset;
    size_t count = 0;
    const size_t block = half < BLOCK ? half : BLOCK;
    for (size_t start = 0; start < half; start += block) {
        if (block == BLOCK && is_empty_block(table + start))
            continue;
        for (size_t x = start; x < start + block; x++) {
            s->indices[count] = (uint32_t)x;
            count += table[x] != 0;
        }
    }
    for (size_t k = count; k-- > 0;) {
        const uint32_t x = s->indices[k];
        const float difference = s->differences[b->offset + x], near = closeness(difference);
        const float rest = table[x] * near * near / 2;
        const bool divides = rest >= LEAST_PROBABILITY;
        s->indices[k] = x | (uint32_t)(difference <= 0) * (uint32_t)half;
        s->bucket[k] = table[x] - (float)divides * rest;
        s->indices[count] = s->indices[k] ^ (uint32_t)half;
        s->bucket[count] = rest;
        count += divides;
    }
    return count;
}

static void pass_to_child(const soft_max *s, const bucket_tree *tree, const bucket *b,
                          const bucket *child, size_t count)
{
    float *const table = s->tables + child->offset;
    uint32_t masks[MAX_SCOPE];
    memset(table, 0, bucket_table_size(child) * sizeof *table);
    if (bucket_is_aligned(b, child)) {
        for (size_t k = 0; k < count; k++)
            table[s->indices[k]] = s->bucket[k];
        return;
    }
    bucket_child_masks(tree, b, child, masks);
    const int32_t low_bits = b->width / 2;
    uint32_t low[1 << LOW_BITS_MOST], high[1 << LOW_BITS_MOST];
    masks_combine(masks, low_bits, low);
    masks_combine(masks + low_bits, b->width - low_bits, high);
    for (size_t k = 0; k < count; k++)
        table[low[s->indices[k] & ((1U << low_bits) - 1)] ^ high[s->indices[k] >> low_bits]] +=
            s->bucket[k];
}

static void add_correlations(const soft_max *s, const bucket *b, size_t count, double *correlations)
{
    static const lanes products[1 << LANES] = {
        {1, 1, 1, 1},   {-1, 1, 1, 1},   {1, -1, 1, 1},   {-1, -1, 1, 1},
        {1, 1, -1, 1},  {-1, 1, -1, 1},  {1, -1, -1, 1},  {-1, -1, -1, 1},
        {1, 1, 1, -1},  {-1, 1, 1, -1},  {1, -1, 1, -1},  {-1, -1, 1, -1},
        {1, 1, -1, -1}, {-1, 1, -1, -1}, {1, -1, -1, -1}, {-1, -1, -1, -1},
    };
    for (int32_t first = 0; first < b->width; first += LANES) {
        lanes sums = {0};
        for (size_t k = 0; k < count; k++) {
            /* Bit j is set if the vertex differs from member j of its scope. */
            const uint32_t differs = s->indices[k] << 1 ^ -(s->indices[k] >> (b->width - 1));
            sums += products[differs >> first & ((1 << LANES) - 1)] * s->bucket[k];
        }
        for (int32_t j = first; j < first + LANES && j < b->width; j++)
            correlations[j] = sums[j - first];
    }
}

static void pass_down(const soft_max *s, const bucket_tree *tree, double *correlations)
{
    for (int32_t c = tree->buckets[0].child; c != 0; c = tree->buckets[c].sibling)
        s->tables[tree->buckets[c].offset] = 1;
    for (const bucket *b = tree->buckets + 1; b < tree->buckets + tree->count; b++) {
        const size_t count = list_likely(s, b);
        add_correlations(s, b, count, correlations + b->first);
        for (int32_t c = b->child; c != 0; c = tree->buckets[c].sibling)
            pass_to_child(s, tree, b, &tree->buckets[c], count);
    }
}

bool soft_max_solve(soft_max *s, const bucket_tree *tree, const double *weights, double beta,
                    double *value, double *correlations, error *err)
{
    if (!cancel_point(tree->entries, err) || !make_room(s, tree, err))
        return false;
    *value = pass_up(s, tree, weights, beta);
    pass_down(s, tree, correlations);
    return true;
}
