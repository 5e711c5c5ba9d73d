#include "prove/sdp/lagrangian.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

#include <string.h>

/* Rows of a product between two cancellation points, and its multiplications in a unit of work. */
enum { BLOCK_ROWS = 16 * SDP_LANES, PRODUCTS_PER_UNIT = 64 };

static size_t pairs_in(size_t size)
{
    return size * (size - 1) / 2;
}

static void sort_by_size(relaxation *r)
{
    cut *const cuts = r->cuts.items;
    size_t next = 0;
    for (int32_t size = 3; size <= MAX_CUT_SIZE; size += 2) {
        const size_t first = next;
        for (size_t k = first; k < r->cuts.count; k++) {
            if (cuts[k].size == size) {
                const cut moved = cuts[k];
                cuts[k] = cuts[next];
                cuts[next++] = moved;
            }
        }
        r->size_counts[size] = next - first;
    }
}

/* Twice the pair's position, plus 1 if the literals' signs differ. */
static uint32_t entry_of(relaxation *r, literal a, literal b)
{
    const uint32_t i = (uint32_t)literal_vertex(a), j = (uint32_t)literal_vertex(b),
                   stride = (uint32_t)r->stride;
    const uint32_t lower = j * stride + i;
    /* `pair_at` is never cleared: a stale position is told by the pair that it points to. */
    if (r->pair_at[lower] >= r->pair_count || r->pairs[r->pair_at[lower]].lower != lower) {
        r->pair_at[lower] = (uint32_t)r->pair_count;
        r->pairs[r->pair_count++] = (cut_pair){lower, i * stride + j};
    }
    return 2 * r->pair_at[lower] + (uint32_t)((a ^ b) & 1);
}

bool lagrangian_lay_out(relaxation *r, error *err)
{
    for (size_t k = 0; k < r->pair_count; k++)
        r->matrix[r->pairs[k].lower] = r->matrix[r->pairs[k].upper] = r->weights[r->pairs[k].lower];
    r->pair_count = 0;
    sort_by_size(r);
    size_t entries = 0;
    for (size_t size = 3; size <= MAX_CUT_SIZE; size += 2)
        entries += r->size_counts[size] * pairs_in(size);
    const size_t square = (size_t)r->stride * (size_t)r->stride;
    if (square > r->pair_at_capacity) {
        free(r->pair_at);
        r->pair_at_capacity = 0;
        if (!NEW(r->pair_at, square, err))
            return false;
        r->pair_at_capacity = square;
    }
    if (!RESERVE(r->pairs, r->pair_capacity, entries, err) ||
        !RESERVE(r->entries, r->entry_capacity, entries, err) ||
        !RESERVE(r->pair_values, r->value_capacity, 4 * entries, err) ||
        !RESERVE(r->multipliers, r->multiplier_capacity, 2 * r->cuts.count, err))
        return false;
    uint32_t *entry = r->entries;
    for (size_t k = 0; k < r->cuts.count; k++) {
        const cut *const c = &r->cuts.items[k];
        r->multipliers[k] = (float)(c->multiplier / r->scale);
        for (int32_t a = 0; a < c->size; a++)
            for (int32_t b = a + 1; b < c->size; b++)
                *entry++ = entry_of(r, c->members[a], c->members[b]);
    }
    r->pair_forces =
        memset(r->pair_values + 2 * r->pair_count, 0, 2 * r->pair_count * sizeof *r->pair_values);
    r->updated = r->multipliers + r->cuts.count;
    return true;
}

typedef struct {
    size_t cut;
    const uint32_t *entry;
} cursor;

/* Handles all cuts of one size, and returns what they add to <M, X> / 2 to give the value. */
static inline __attribute__((always_inline)) double apply_cuts(relaxation *r, cursor *at,
                                                               size_t size)
{
    const size_t pairs = pairs_in(size), end = at->cut + r->size_counts[size];
    const float *const values = r->pair_values, *const multipliers = r->multipliers;
    float *const forces = r->pair_forces, *const updated = r->updated;
    const float penalty = r->penalty, inverse = 0.5F / penalty, allowance = (float)(size - 1) / 2;
    const uint32_t *entry = at->entry;
    double total = 0;
    for (size_t k = at->cut; k < end; k++, entry += pairs) {
        float sums[2] = {0, 0};
#pragma GCC unroll 32
        for (size_t e = 0; e < pairs; e++)
            sums[e % 2] = e < 2 ? values[entry[e]] : sums[e % 2] + values[entry[e]];
        const float sum = sums[0] + sums[1], old = multipliers[k];
        const float moved = old - penalty * (sum + allowance);
        const float force = 0.5F * (moved + __builtin_fabsf(moved));
        updated[k] = force;
        total += force * sum + inverse * (force - old) * (force + old);
#pragma GCC unroll 32
        for (size_t e = 0; e < pairs; e++)
            forces[entry[e]] += force;
    }
    *at = (cursor){end, entry};
    return -total;
}

bool multiply_in_blocks(const relaxation *r, const float *a, const float *b, float *c, int32_t rows,
                        int32_t inner, int32_t columns, bool lower, error *err)
{
    const size_t row_work = 1 + (size_t)inner * (size_t)columns / PRODUCTS_PER_UNIT;
    for (int32_t first = 0; first < rows; first += BLOCK_ROWS) {
        const row_block block = {first, (int32_t)min64(first + BLOCK_ROWS, rows)};
        if (!cancel_point((size_t)(block.end - first) * row_work, err))
            return false;
        r->kernels->multiply_block(a, b, c, block, inner, columns, lower);
    }
    return true;
}

bool lagrangian_evaluate(relaxation *r, const float *w, float *gradient, double *result, error *err)
{
    const sdp_kernel_table *const k = r->kernels;
    const int32_t rows = (r->m + 3) / 4 * 4;
    k->normalise(w, r->m, r->rank, r->v, r->transposed, r->stride, r->inverse_norms);
    double value = 0;
    if (r->pair_count > 0) {
        const cut_pair *const pairs = r->pairs;
        float *const values = r->pair_values, *const forces = r->pair_forces,
                     *const matrix = r->matrix;
        if (!multiply_in_blocks(r, r->v, r->transposed, r->x, rows, r->rank, r->stride, true, err))
            return false;
        for (size_t p = 0; p < r->pair_count; p++) {
            const float x = r->x[pairs[p].lower];
            values[2 * p] = x;
            values[2 * p + 1] = -x;
        }
        cursor at = {0, r->entries};
        value = apply_cuts(r, &at, 3);
        value += apply_cuts(r, &at, 5);
        value += apply_cuts(r, &at, 7);
        for (size_t p = 0; p < r->pair_count; p++) {
            const float entry = r->weights[pairs[p].lower] + (forces[2 * p] - forces[2 * p + 1]);
            matrix[pairs[p].lower] = matrix[pairs[p].upper] = entry;
            forces[2 * p] = forces[2 * p + 1] = 0;
        }
    }
    if (!multiply_in_blocks(r, r->matrix, r->v, gradient, rows, r->stride, r->rank, false, err))
        return false;
    k->project(gradient, r->v, r->inverse_norms, r->m, r->rank, r->along);
    for (int32_t i = 0; i < r->m; i++)
        value += 0.5 * r->along[i];
    *result = value;
    return true;
}
