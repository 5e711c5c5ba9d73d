#include "prove/sparse/exact_split.h"

#include "core/base/memory.h"

#include <math.h>

/* Twice any sum within a region of this size still fits in 63 bits. */
#define MOST_SIZE 0x1p61
/* Above every value of a graph. */
#define MOST_BOUND (INT64_C(1) << 62)

/* Bounds the absolute weights of any region once it has got its remainders. */
static double largest_size(const decomposition *d, double *lacking)
{
    double largest = fmax(d->other_size, 1), imbalance = 0;
    for (size_t r = 0, slot = 0; r < d->regions.count; r++) {
        double size = 0;
        for (const size_t end = slot + (size_t)d->regions.items[r].slots; slot < end; slot++) {
            size += fabs(d->split[slot]);
            lacking[d->pair_of[slot]] -= d->split[slot];
        }
        largest = fmax(largest, size);
    }
    for (int32_t p = 0; p < d->pair_count; p++)
        imbalance += fabs(lacking[p] + (double)d->pairs[p].weight) + d->pairs[p].copies;
    return largest + imbalance;
}

/* What rounding leaves of a pair's weight goes to its first slot. */
static bool round_split(const decomposition *d, exact_split *split, error *err)
{
    int128 *remainders = NULL;
    double *lacking = NULL;
    if (!NEW(remainders, d->pair_count, err) || !NEW(lacking, d->pair_count, err)) {
        free(remainders);
        return false;
    }
    const double size = largest_size(d, lacking);
    const bool usable = size < MOST_SIZE;
    split->shift = usable ? (int32_t)min64(ilogb(MOST_SIZE / size), MAX_SPLIT_SHIFT) : 0;
    const int64_t scale = INT64_C(1) << split->shift;
    for (int32_t p = 0; p < d->pair_count; p++)
        remainders[p] = (int128)d->pairs[p].weight * scale;
    for (size_t slot = 0; slot < d->slots; slot++) {
        split->weights[slot] = usable ? round64(d->split[slot] * (double)scale) : 0;
        remainders[d->pair_of[slot]] -= split->weights[slot];
    }
    for (size_t slot = 0; slot < d->slots; slot++) {
        split->weights[slot] += (int64_t)remainders[d->pair_of[slot]];
        remainders[d->pair_of[slot]] = 0;
    }
    free(remainders);
    free(lacking);
    return true;
}

static int128 bound_of(const decomposition *d, const exact_split *split, int128 loss)
{
    return d->graph->constant + ((split->total - loss) >> split->shift);
}

bool exact_split_prove(const decomposition *d, max_sum *work, exact_split *split, error *err)
{
    if (split->weights == NULL && !NEW(split->weights, d->slots, err))
        return false;
    if (!round_split(d, split, err))
        return false;
    split->total = (int128)d->uncovered << split->shift;
    const int64_t *weights = split->weights;
    for (size_t r = 0; r < d->regions.count; r++) {
        int64_t maximum = 0;
        if (!max_sum_solve(work, &d->regions.items[r], weights, &maximum, err))
            return false;
        split->total += maximum;
        weights += d->regions.items[r].slots;
    }
    const int128 bound = bound_of(d, split, 0);
    split->bound = bound < MOST_BOUND ? (int64_t)bound : MOST_BOUND;
    return true;
}

static bool find_margins(const decomposition *d, max_sum *work, const int64_t *weights,
                         int64_t *margins, error *err)
{
    for (size_t r = 0, base = 0; r < d->regions.count; r++) {
        const bucket_tree *const tree = &d->regions.items[r];
        int64_t maximum = 0;
        if (!max_sum_solve(work, tree, weights + base, &maximum, err) ||
            !max_sum_margins(work, tree, weights + base, margins + base, err))
            return false;
        base += (size_t)tree->slots;
    }
    return true;
}

/* A region has at most one slot for a pair, so what the regions lose by a choice adds up. */
bool exact_split_forced_pairs(const decomposition *d, max_sum *work, const exact_split *split,
                              int64_t known, spin *forced, error *err)
{
    int64_t *margins = NULL;
    int128 *if_equal = NULL, *if_opposite = NULL;
    bool ok = NEW(margins, d->slots, err) && NEW(if_equal, d->pair_count, err) &&
              NEW(if_opposite, d->pair_count, err);
    ok = ok && find_margins(d, work, split->weights, margins, err);
    /* A checker sees only the slots that have a weight. */
    for (size_t slot = 0; ok && slot < d->slots; slot++)
        if (split->weights[slot] != 0)
            (margins[slot] > 0 ? if_opposite : if_equal)[d->pair_of[slot]] += abs64(margins[slot]);
    for (int32_t p = 0; ok && p < d->pair_count; p++)
        forced[p] = (spin)(bound_of(d, split, if_opposite[p]) <= known ? 1
                           : bound_of(d, split, if_equal[p]) <= known  ? -1
                                                                       : 0);
    free(margins);
    free(if_equal);
    free(if_opposite);
    return ok;
}
