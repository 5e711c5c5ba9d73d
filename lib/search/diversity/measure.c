#include "search/diversity/diversity.h"

#include "core/base/memory.h"

#include <inttypes.h>

/* Points compared with all later ones in one pass, while they stay in the cache. */
enum { TILE = 64 };

static void tally_pairs(const point_list *points, const monitor *watch, uint64_t *pairs_at)
{
    for (size_t first = 0; first < points->count; first += TILE) {
        for (size_t b = first + 1; b < points->count; b++)
            for (size_t a = first; a < first + TILE && a < b; a++)
                pairs_at[points_distance(points, points_at(points, a), points_at(points, b))]++;
        monitor_show(watch, "comparing solution %zu of %zu", first + 1, points->count);
    }
}

/* The distance of the pair with this rank, from 0. */
static int32_t distance_at_rank(const uint64_t *pairs_at, uint64_t rank)
{
    int32_t distance = 0;
    for (uint64_t passed = pairs_at[0]; passed <= rank; passed += pairs_at[distance])
        distance++;
    return distance;
}

bool diversity_measure(const point_list *points, const monitor *watch, diversity *d, error *err)
{
    *d = (diversity){.count = points->count};
    if (points->count < 2)
        return true;
    uint64_t *pairs_at = NULL;
    if (!NEW(pairs_at, points->n + 1, err))
        return false;
    tally_pairs(points, watch, pairs_at);
    const uint64_t pairs = points->count * (points->count - 1) / 2;
    d->min = distance_at_rank(pairs_at, 0);
    d->max = distance_at_rank(pairs_at, pairs - 1);
    d->median =
        (distance_at_rank(pairs_at, (pairs - 1) / 2) + distance_at_rank(pairs_at, pairs / 2)) / 2.0;
    d->bin_width = (d->max - d->min) / HISTOGRAM_BINS + 1;
    d->bins = (d->max - d->min) / d->bin_width + 1;
    uint64_t total = 0;
    for (int32_t distance = d->min; distance <= d->max; distance++) {
        total += (uint64_t)distance * pairs_at[distance];
        d->histogram[(distance - d->min) / d->bin_width] += pairs_at[distance];
    }
    d->mean = (double)total / (double)pairs;
    free(pairs_at);
    return true;
}

record diversity_record(const diversity *d)
{
    record r = record_start("diversity");
    record_put_int(&r, "count", (int64_t)d->count);
    record_put_int(&r, "min", d->min);
    record_put_number(&r, "mean", d->mean);
    record_put_number(&r, "median", d->median);
    record_put_int(&r, "max", d->max);
    if (d->bins > 0)
        record_put_int(&r, "bin-width", d->bin_width);
    for (int32_t k = 0; k < d->bins; k++)
        text_format(&r.line, "%s%" PRIu64, k == 0 ? " histogram=" : ",", d->histogram[k]);
    return r;
}
