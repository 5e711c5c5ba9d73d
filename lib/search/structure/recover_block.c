#include "search/structure/recover_block.h"

#include "core/base/memory.h"
#include "core/base/order.h"

#include <math.h>

/* A shorter row could be a block of rank one by chance. */
enum { CONVINCING_LENGTH = 6 };

/* What other terms may add to a pair that the square explains, in pairs of two coefficients of 1.
 */
#define EXPLAINED_NOISE 0.25
/* A block is convincing if the square explains this fraction of its pairs. */
#define MOSTLY 0.75
#define MOST_COEFFICIENT 1e12

bool block_init(row_block *b, residual *r, error *err)
{
    size_t longest = 0;
    for (int32_t i = 0; i < r->n; i++)
        longest = (size_t)max64((int64_t)longest, (int64_t)(r->start[i + 1] - r->start[i]));
    *b = (row_block){.residual = r};
    return NEW(b->entries, longest + 1, err) && NEW(b->sizes, longest + 1, err) &&
           NEW(b->candidates, longest + 1, err) && NEW(b->pure, r->n, err) &&
           NEW(b->stale, r->n, err);
}

void block_free(row_block *b)
{
    free(b->entries);
    free(b->sizes);
    free(b->pure);
    free(b->stale);
    free(b->candidates);
}

static void block_add(row_block *b, int32_t i, double size)
{
    b->entries[b->count].index = i;
    b->sizes[b->count++] = size;
}

void block_gather(row_block *b, int32_t pivot, double own_size)
{
    const residual *const r = b->residual;
    const size_t later = residual_seek(r, pivot, r->start[pivot], pivot);
    b->pivot = pivot;
    b->count = 0;
    for (size_t k = r->start[pivot]; k <= r->start[pivot + 1]; k++) {
        if (k == later)
            block_add(b, pivot, own_size);
        if (k < r->start[pivot + 1] && r->value[k] != 0)
            block_add(b, r->column[k], r->value[k]);
    }
}

static bool is_unit(const row_block *b, double unit, double tolerance)
{
    for (int32_t k = 0; k < b->count; k++) {
        const double a = fabs(b->sizes[k] / unit);
        if (a > MOST_COEFFICIENT || fabs(a - round(a)) > tolerance + ARITHMETIC_NOISE * a)
            return false;
    }
    return true;
}

bool block_round(row_block *b, double size, int64_t most, double tolerance)
{
    int64_t multiple = 1;
    while (multiple <= most && !is_unit(b, size / (double)multiple, tolerance))
        multiple++;
    if (multiple > most)
        return false;
    const double unit = size / (double)multiple;
    int32_t kept = 0;
    int64_t own = 0;
    bool all_ones = true;
    for (int32_t k = 0; k < b->count; k++) {
        const row_entry e = {b->entries[k].index, round64(b->sizes[k] / unit)};
        own = e.index == b->pivot ? e.a : own;
        all_ones &= e.a == 0 || e.a == 1;
        if (e.a != 0)
            b->entries[kept++] = e;
    }
    b->count = kept;
    if (own <= 0 || all_ones)
        return false;
    b->weight = unit / (double)own / 2;
    if (b->residual->whole)
        b->weight = round(2 * b->weight) / 2;
    return b->weight > 0;
}

typedef struct {
    double present, explained; /* fractions of the block's pairs */
} block_fit;

/* Looks at the pairs of a few of the variables. */
static block_fit block_measure(const row_block *b)
{
    enum { SAMPLES = 16 };
    double pairs = 0, present = 0, explained = 0;
    for (int32_t k = 0; k < b->count; k += 1 + b->count / SAMPLES) {
        for (int32_t m = 0; m < b->count; m++) {
            if (m == k)
                continue;
            const row_entry i = b->entries[k], j = b->entries[m];
            const double pair = residual_pair(b->residual, i.index, j.index) / (2 * b->weight);
            pairs++;
            present += pair != 0;
            explained += fabs(pair - (double)i.a * (double)j.a) <= EXPLAINED_NOISE;
        }
    }
    return (block_fit){present / pairs, explained / pairs};
}

static int order_targets(const void *left, const void *right)
{
    return ORDER(((const slack_candidate *)left)->target, ((const slack_candidate *)right)->target);
}

/* Lists what each variable, or each pure one, says of the target. */
static int32_t list_targets(row_block *b, bool pure_only)
{
    int32_t count = 0;
    for (int32_t k = 0; k < b->count; k++) {
        const row_entry e = b->entries[k];
        const double a = (double)e.a, linear = b->residual->linear[e.index];
        if (b->pure[e.index] || !pure_only)
            b->candidates[count++] = (slack_candidate){e, (a - linear / (b->weight * a)) / 2};
    }
    return count;
}

bool block_take(row_block *b, bool *taken, error *err)
{
    double least = 0, most = 0, largest = 0;
    for (int32_t k = 0; k < b->count; k++) {
        *(b->entries[k].a < 0 ? &least : &most) += (double)b->entries[k].a;
        largest = fmax(largest, fabs((double)b->entries[k].a));
    }
    const int32_t slacks = choose_slack(b->candidates, list_targets(b, true));
    const block_fit fit = block_measure(b);
    const bool coded = slacks > 2 || (slacks == 2 && abs64(b->candidates[1].entry.a) > 1);
    const bool explained =
        !b->needs_slack && fit.explained >= MOSTLY &&
        (slacks > 0 || b->count >= CONVINCING_LENGTH) &&
        !residual_outweighs(b->residual, b->entries, b->count, b->weight * largest * largest);
    double target = b->candidates[0].target;
    if (slacks == 0) {
        qsort(b->candidates, (size_t)list_targets(b, false), sizeof *b->candidates, order_targets);
        target = b->candidates[b->count / 2].target;
    }
    /* Another row may cancel many pairs, but a star that has none is no block. */
    *taken = (explained || (coded && fit.present >= 1 - MOSTLY)) && round(target) > least &&
             round(target) < most && most - least < EXACT_LIMIT;
    if (!*taken)
        return true;
    for (int32_t k = 0; k < b->count; k++)
        b->stale[b->entries[k].index] = true;
    const recovered_penalty p = {.kind = RECOVERED_SQUARE,
                                 .weight = b->weight,
                                 .target = round64(target),
                                 .count = b->count};
    return residual_take(b->residual, p, b->entries, err);
}
