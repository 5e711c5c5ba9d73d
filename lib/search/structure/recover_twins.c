/* Two slack bits of one row are twins, and give the row exactly, whatever lies on its other pairs.
 */
#include "search/structure/recover_stages.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/base/order.h"
#include "search/structure/recover_block.h"

#include <math.h>

/* Taking out one row can lay bare the twins of another. */
enum { TWIN_ROUNDS = 4 };

/* Of a sum of products, relative to the sum of their sizes. */
#define PROJECTION_NOISE 1e-11

/* A variable's neighbours as a hash, and its pairs projected on a fixed vector. */
typedef struct {
    uint64_t hash;
    double projection, size;
} fingerprint;

static double direction(int32_t i)
{
    return 1 + (double)(mix64((uint64_t)i + 1) >> 12) * 0x1p-52;
}

/* Tells most variables that are no twins at once, however many of their first pairs agree. */
static bool projections_agree(const fingerprint *prints, int32_t i, int32_t j, double pair,
                              double ratio)
{
    const double own = prints[i].projection - pair * direction(j);
    const double other = prints[j].projection - pair * direction(i);
    return fabs(other - ratio * own) <=
           PROJECTION_NOISE * (prints[j].size + fabs(ratio) * prints[i].size);
}

static size_t skip_to_pair(const residual *r, int32_t i, size_t k, int32_t other)
{
    while (k < r->start[i + 1] && (r->value[k] == 0 || r->column[k] == other))
        k++;
    return k;
}

/* Two variables are twins if their pairs with all others are in one ratio. Returns that of j's to
 * i's, or 0. */
static double twin_ratio(const residual *r, const fingerprint *prints, int32_t i, int32_t j,
                         double pair)
{
    double ratio = 0;
    for (size_t a = r->start[i], b = r->start[j];; a++, b++) {
        a = skip_to_pair(r, i, a, j);
        b = skip_to_pair(r, j, b, i);
        if (a == r->start[i + 1] || b == r->start[j + 1])
            return a == r->start[i + 1] && b == r->start[j + 1] ? ratio : 0;
        if (ratio == 0 && !projections_agree(prints, i, j, pair, r->value[b] / r->value[a]))
            return 0;
        ratio = ratio != 0 ? ratio : r->value[b] / r->value[a];
        if (r->column[a] != r->column[b] ||
            fabs(r->value[b] - ratio * r->value[a]) > ARITHMETIC_NOISE * fabs(r->value[b]))
            return 0;
    }
}

/* The items have the same neighbours. Those that turn out to be twins of the first get index -1. */
static bool try_twins(row_block *b, const fingerprint *prints, scored_index *items, size_t count,
                      error *err)
{
    const residual *const r = b->residual;
    const int32_t pivot = items[0].index;
    double own_size = 0;
    size_t at = r->start[pivot];
    for (size_t k = 1; k < count; k++) {
        const int32_t j = items[k].index;
        if (j < 0)
            continue;
        const double pair = residual_next_pair(r, pivot, j, &at);
        const double ratio = twin_ratio(r, prints, pivot, j, pair),
                     size = ratio == 0 ? 0 : pair / ratio;
        if (!cancel_point(ratio == 0 ? 1 : r->start[j + 1] - r->start[j], err))
            return false;
        own_size = own_size > 0 ? own_size : size;
        if (size > 0 && fabs(size - own_size) <= ARITHMETIC_NOISE * size) {
            b->pure[j] = b->pure[pivot] = true;
            items[k].index = -1;
        }
    }
    if (own_size <= 0)
        return true;
    block_gather(b, pivot, own_size);
    double smallest = own_size;
    for (int32_t k = 0; k < b->count; k++)
        smallest = fmin(smallest, fabs(b->sizes[k]));
    bool taken = false;
    const bool ok = !block_round(b, smallest, MOST_MULTIPLE, 0) || block_take(b, &taken, err);
    for (int32_t k = 0; k < b->count; k++)
        b->pure[b->entries[k].index] = false;
    return ok;
}

/* Lists the variables that have a neighbour with the same neighbours, side by side. */
static size_t list_lookalikes(const residual *r, fingerprint *prints, scored_index *items)
{
    size_t count = 0;
    for (int32_t i = 0; i < r->n; i++) {
        fingerprint print = {.hash = mix64((uint64_t)i + 1)};
        for (size_t k = r->start[i]; k < r->start[i + 1]; k++) {
            print.hash += r->value[k] != 0 ? mix64((uint64_t)r->column[k] + 1) : 0;
            print.projection += r->value[k] * direction(r->column[k]);
            print.size += fabs(r->value[k]);
        }
        prints[i] = print;
    }
    for (int32_t i = 0; i < r->n; i++) {
        size_t k = r->start[i];
        while (k < r->start[i + 1] && prints[r->column[k]].hash != prints[i].hash)
            k++;
        if (k < r->start[i + 1])
            items[count++] = (scored_index){(int64_t)(prints[i].hash >> 1), i};
    }
    sort_by_score(items, count);
    return count;
}

static bool try_lookalikes(row_block *b, const fingerprint *prints, scored_index *items,
                           size_t count, error *err)
{
    for (size_t k = 0, end = 0; k < count; k++) {
        while (end < count && items[end].score == items[k].score)
            end++;
        if (items[k].index >= 0 && !b->stale[items[k].index] &&
            !try_twins(b, prints, items + k, end - k, err))
            return false;
    }
    return true;
}

/* Variables that are alike in two rows are twins too, and suggest a blend of both. So the rows with
 * slack bits go first. */
static bool take_twins_once(residual *r, fingerprint *prints, scored_index *items, error *err)
{
    const size_t before = r->found.count, count = list_lookalikes(r, prints, items);
    row_block b;
    bool ok = block_init(&b, r, err);
    b.needs_slack = true;
    ok = ok && try_lookalikes(&b, prints, items, count, err);
    b.needs_slack = false;
    if (ok && r->found.count == before && count > 0)
        ok = try_lookalikes(&b, prints, items, list_lookalikes(r, prints, items), err);
    block_free(&b);
    return ok && residual_refresh(r, err);
}

bool take_rows_by_twins(residual *r, error *err)
{
    fingerprint *prints = NULL;
    scored_index *items = NULL;
    bool ok = NEW(prints, r->n, err) && NEW(items, r->n, err);
    size_t before = SIZE_MAX;
    for (int32_t round = 0; ok && round < TWIN_ROUNDS && r->found.count != before; round++) {
        before = r->found.count;
        ok = cancel_point(r->start[r->n], err) && take_twins_once(r, prints, items, err);
    }
    free(prints);
    free(items);
    return ok;
}
