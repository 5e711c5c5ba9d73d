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

static size_t skip_to_pair(const residual *r, int32_t i, size_t k, int32_t other)
{
    while (k < r->start[i + 1] && (r->value[k] == 0 || r->column[k] == other))
        k++;
    return k;
}

/* Two variables are twins if their pairs with all others are in one ratio. Returns that of j's to
 * i's, or 0. */
static double twin_ratio(const residual *r, int32_t i, int32_t j)
{
    double ratio = 0;
    for (size_t a = r->start[i], b = r->start[j];; a++, b++) {
        a = skip_to_pair(r, i, a, j);
        b = skip_to_pair(r, j, b, i);
        if (a == r->start[i + 1] || b == r->start[j + 1])
            return a == r->start[i + 1] && b == r->start[j + 1] ? ratio : 0;
        ratio = ratio != 0 ? ratio : r->value[b] / r->value[a];
        if (r->column[a] != r->column[b] ||
            fabs(r->value[b] - ratio * r->value[a]) > ARITHMETIC_NOISE * fabs(r->value[b]))
            return 0;
    }
}

/* The items have the same neighbours. Those that turn out to be twins of the first get index -1. */
static bool try_twins(row_block *b, scored_index *items, size_t count, error *err)
{
    const residual *const r = b->residual;
    const int32_t pivot = items[0].index;
    double own_size = 0;
    if (!cancel_point(count, err))
        return false;
    for (size_t k = 1; k < count; k++) {
        const int32_t j = items[k].index;
        const double ratio = j < 0 ? 0 : twin_ratio(r, pivot, j);
        const double size = ratio == 0 ? 0 : residual_pair(r, pivot, j) / ratio;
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
    return ok && cancel_point(count * (size_t)b->count, err);
}

/* Lists the variables that have a neighbour with the same neighbours, side by side. */
static size_t list_lookalikes(const residual *r, uint64_t *hashes, scored_index *items)
{
    size_t count = 0;
    for (int32_t i = 0; i < r->n; i++) {
        hashes[i] = mix64((uint64_t)i + 1);
        for (size_t k = r->start[i]; k < r->start[i + 1]; k++)
            hashes[i] += r->value[k] != 0 ? mix64((uint64_t)r->column[k] + 1) : 0;
    }
    for (int32_t i = 0; i < r->n; i++) {
        size_t k = r->start[i];
        while (k < r->start[i + 1] && hashes[r->column[k]] != hashes[i])
            k++;
        if (k < r->start[i + 1])
            items[count++] = (scored_index){(int64_t)(hashes[i] >> 1), i};
    }
    sort_by_score(items, count);
    return count;
}

static bool try_lookalikes(row_block *b, scored_index *items, size_t count, error *err)
{
    for (size_t k = 0, end = 0; k < count; k++) {
        while (end < count && items[end].score == items[k].score)
            end++;
        if (items[k].index >= 0 && !b->stale[items[k].index] &&
            !try_twins(b, items + k, end - k, err))
            return false;
    }
    return true;
}

/* Variables that are alike in two rows are twins too, and suggest a blend of both. So the rows with
 * slack bits go first. */
static bool take_twins_once(residual *r, uint64_t *hashes, scored_index *items, error *err)
{
    const size_t before = r->found.count, count = list_lookalikes(r, hashes, items);
    row_block b;
    bool ok = block_init(&b, r, err);
    b.needs_slack = true;
    ok = ok && try_lookalikes(&b, items, count, err);
    b.needs_slack = false;
    if (ok && r->found.count == before && count > 0)
        ok = try_lookalikes(&b, items, list_lookalikes(r, hashes, items), err);
    block_free(&b);
    return ok && residual_refresh(r, err);
}

bool take_rows_by_twins(residual *r, error *err)
{
    uint64_t *hashes = NULL;
    scored_index *items = NULL;
    bool ok = NEW(hashes, r->n, err) && NEW(items, r->n, err);
    size_t before = SIZE_MAX;
    for (int32_t round = 0; ok && round < TWIN_ROUNDS && r->found.count != before; round++) {
        before = r->found.count;
        ok = cancel_point(r->start[r->n], err) && take_twins_once(r, hashes, items, err);
    }
    free(hashes);
    free(items);
    return ok;
}
