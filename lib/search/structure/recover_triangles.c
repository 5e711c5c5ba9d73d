/* A row without twins shows in its triangles, if the other terms on its pairs are small. */
#include "search/structure/recover_stages.h"

#include "core/base/cancel.h"
#include "search/structure/recover_block.h"

#include <math.h>

enum { WITNESSES = 9 };

/* What those terms may change: a pair by a fraction of itself, and a coefficient by one of 1. */
#define PAIR_NOISE 0.05
#define COEFFICIENT_NOISE 0.1
#define MOSTLY 0.75

/* The neighbour of i with the largest pair, of those that also neighbour j; or -1. */
static int32_t strongest_neighbour(const residual *r, int32_t i, int32_t j)
{
    int32_t best = -1;
    double largest = 0;
    for (size_t k = r->start[i]; k < r->start[i + 1]; k++) {
        if (fabs(r->value[k]) > largest && (j < 0 || residual_pair(r, j, r->column[k]) != 0)) {
            largest = fabs(r->value[k]);
            best = r->column[k];
        }
    }
    return best;
}

typedef struct {
    int32_t index;
    double ratio; /* of its coefficient to the pivot's */
} witness;

/* Keeps the entries whose pairs with at least half of the witnesses are what rank one makes them.
 */
static void keep_vouched(row_block *b, const witness *witnesses, int32_t count)
{
    int32_t kept = 0;
    for (int32_t k = 0; k < b->count; k++) {
        int32_t votes = 0;
        for (int32_t m = 0; m < count; m++) {
            const double expected = witnesses[m].ratio * b->sizes[k];
            const double pair = residual_pair(b->residual, witnesses[m].index, b->entries[k].index);
            votes += witnesses[m].index == b->entries[k].index ||
                     fabs(pair - expected) <= PAIR_NOISE * fabs(expected);
        }
        if (2 * votes >= count) {
            b->entries[kept] = b->entries[k];
            b->sizes[kept++] = b->sizes[k];
        }
    }
    b->count = kept;
}

/* Whether it is a group with a few variables whose smaller pairs have fitted by chance. */
static bool is_nearly_group(const row_block *b)
{
    int64_t largest = 0;
    int32_t alike = 0;
    for (int32_t k = 0; k < b->count; k++)
        largest = max64(largest, abs64(b->entries[k].a));
    for (int32_t k = 0; k < b->count; k++)
        alike += b->entries[k].a == largest;
    return largest > 1 && alike > MOSTLY * b->count;
}

/* The pivot's strongest triangle gives its own size, and its two other corners vouch for the rest.
 * Some of those then vouch for each other. */
static bool try_triangle(row_block *b, int32_t pivot, bool *taken, error *err)
{
    const residual *const r = b->residual;
    const int32_t j = strongest_neighbour(r, pivot, -1);
    const int32_t k = j < 0 ? -1 : strongest_neighbour(r, pivot, j);
    if (k < 0)
        return true;
    const double with_j = residual_pair(r, pivot, j), with_k = residual_pair(r, pivot, k);
    const double own_size = with_j * (with_k / residual_pair(r, j, k));
    if (own_size <= 0)
        return true;
    block_gather(b, pivot, own_size);
    const int32_t gathered = b->count;
    witness witnesses[WITNESSES] = {{j, with_j / own_size}, {k, with_k / own_size}};
    keep_vouched(b, witnesses, 2);
    const int32_t count = (int32_t)min64(b->count, WITNESSES);
    for (int32_t m = 0; m < count; m++) {
        const int64_t at = (int64_t)m * b->count / count;
        witnesses[m] = (witness){b->entries[at].index, b->sizes[at] / own_size};
    }
    keep_vouched(b, witnesses, count);
    double largest = 0;
    for (int32_t m = 0; m < b->count; m++)
        largest = fmax(largest, fabs(b->sizes[m]));
    /* The fewer the coefficients, the likelier a fine unit fits them by chance. */
    const int64_t most = min64(MOST_MULTIPLE, INT64_C(1) << clamp64(b->count - 2, 0, 32));
    if (b->count < 3 || !block_round(b, largest, most, COEFFICIENT_NOISE) || is_nearly_group(b))
        return true;
    b->pure[pivot] = b->count == gathered;
    const bool ok = block_take(b, taken, err);
    b->pure[pivot] = false;
    return ok;
}

bool take_rows_by_triangles(residual *r, error *err)
{
    row_block b;
    bool ok = block_init(&b, r, err);
    for (pivot_scan scan = pivots_start(r->n); ok && pivots_next(&scan);) {
        bool taken = false;
        if (residual_degree(r, scan.pivot) < 2)
            continue;
        ok = try_triangle(&b, scan.pivot, &taken, err) && cancel_point((size_t)b.count, err);
        pivots_book(&scan, taken ? b.count : 0);
    }
    block_free(&b);
    return ok && residual_refresh(r, err);
}
