#include "search/anneal/survivors.h"

#include "core/base/arithmetic.h"
#include "core/base/memory.h"

static int32_t separation(const point_list *points, size_t a, size_t b)
{
    const int32_t distance = bits_distance(points_at(points, a), points_at(points, b), points->n);
    return (int32_t)min64(distance, points->n - distance);
}

double mean_separation(const point_list *points)
{
    double mean = 0;
    for (size_t k = 1; k < points->count; k++)
        mean += (double)separation(points, k - 1, k) / (double)(points->count - 1);
    return mean;
}

static size_t next_survivor(const pool *candidates, const int32_t *nearest, int32_t distance)
{
    size_t best = 0;
    for (size_t k = 1; k < candidates->points.count; k++) {
        const bool both_apart = nearest[k] > distance && nearest[best] > distance;
        if (both_apart ? candidates->scores[k] > candidates->scores[best]
                       : nearest[k] > nearest[best])
            best = k;
    }
    return best;
}

bool choose_survivors(const pool *candidates, size_t count, int32_t distance, pool *members,
                      error *err)
{
    const point_list *const points = &candidates->points;
    int32_t *nearest = NULL;
    bool ok = NEW(nearest, points->count, err);
    for (size_t k = 0; ok && k < points->count; k++)
        nearest[k] = INT32_MAX;
    points_truncate(&members->points, 0);
    while (ok && members->points.count < count && members->points.count < points->count) {
        const size_t chosen = next_survivor(candidates, nearest, distance);
        if (nearest[chosen] == 0)
            break;
        ok = pool_add(members, points_at(points, chosen), candidates->scores[chosen], err);
        for (size_t k = 0; k < points->count; k++)
            if (nearest[k] > 0)
                nearest[k] = (int32_t)min64(nearest[k], separation(points, k, chosen));
    }
    free(nearest);
    return ok;
}
