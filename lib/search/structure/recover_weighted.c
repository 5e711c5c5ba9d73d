/* The square of a weighted row is a block of rank one: the pair (i, j) has 2 w a_i a_j. One
 * variable's pairs give the ratios of the a_i, one more pair gives w, and the linear terms give the
 * target. Rows whose coefficients are all 1 are left to take_groups(). */
#include "search/structure/recover_stages.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/base/order.h"
#include "search/structure/recover_slack.h"

#include <math.h>

enum {
    /* The largest multiple of the unit that the smallest coefficient of a row is tried as. */
    MOST_MULTIPLE = 2048,
    /* A shorter row could be a block of rank one by chance. */
    CONVINCING_LENGTH = 6,
    /* Taking out one row can lay bare the twins of another. */
    TWIN_ROUNDS = 4,
    WITNESSES = 9,
};

/* Relative errors: of arithmetic on reals, and of a pair that has other terms on it. */
#define ARITHMETIC_NOISE 1e-9
#define PAIR_NOISE 0.05
/* As fractions of a coefficient of 1: what such a pair may make of a coefficient, and of itself. */
#define COEFFICIENT_NOISE 0.1
#define EXPLAINED_NOISE 0.25
/* A block is convincing if the square explains this fraction of its pairs. */
#define MOSTLY 0.75
#define MOST_COEFFICIENT 1e12

/* A row as the pairs of its pivot suggest it. */
typedef struct {
    residual *residual;
    int32_t pivot, count;
    row_entry *entries; /* by rising index */
    double *sizes;      /* the pivot's pair with each, and 2 w a^2 for itself */
    bool *pure;         /* for each variable: the row may account for all its pairs */
    slack_candidate *candidates;
    double weight;
    bool needs_slack; /* only slack bits in a code are evidence enough */
    bool *stale;      /* for each variable: some of its pairs may lie in the fill */
} block;

static bool block_init(block *b, residual *r, error *err)
{
    size_t longest = 0;
    for (int32_t i = 0; i < r->n; i++)
        longest = (size_t)max64((int64_t)longest, (int64_t)(r->start[i + 1] - r->start[i]));
    *b = (block){.residual = r};
    return NEW(b->entries, longest + 1, err) && NEW(b->sizes, longest + 1, err) &&
           NEW(b->candidates, longest + 1, err) && NEW(b->pure, r->n, err) &&
           NEW(b->stale, r->n, err);
}

static void block_free(block *b)
{
    free(b->entries);
    free(b->sizes);
    free(b->pure);
    free(b->stale);
    free(b->candidates);
}

static void block_add(block *b, int32_t i, double size)
{
    b->entries[b->count].index = i;
    b->sizes[b->count++] = size;
}

/* The pivot and all its neighbours. */
static void block_gather(block *b, int32_t pivot, double own_size)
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

static bool is_unit(const block *b, double unit, double tolerance)
{
    for (int32_t k = 0; k < b->count; k++) {
        const double a = fabs(b->sizes[k] / unit);
        if (a > MOST_COEFFICIENT || fabs(a - round(a)) > tolerance + ARITHMETIC_NOISE * a)
            return false;
    }
    return true;
}

/* Makes the coefficients whole, with the least multiple for `size`, and sets the weight. */
static bool block_round(block *b, double size, int64_t most, double tolerance)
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
static block_fit block_measure(const block *b)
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
static int32_t list_targets(block *b, bool pure_only)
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

/* Takes the row out if the evidence is enough: slack bits in a code, or a block that it explains.
 */
static bool block_take(block *b, bool *taken, error *err)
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
static bool try_twins(block *b, scored_index *items, size_t count, error *err)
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

static bool try_lookalikes(block *b, scored_index *items, size_t count, error *err)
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
    block b;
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
static void keep_vouched(block *b, const witness *witnesses, int32_t count)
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
static bool is_nearly_group(const block *b)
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
static bool try_triangle(block *b, int32_t pivot, bool *taken, error *err)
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
    block b;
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
