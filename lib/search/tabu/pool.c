#include "search/tabu/pool.h"

#include "core/base/memory.h"
#include "core/base/order.h"

bool pool_add(pool *p, const uint64_t *x, int64_t score, error *err)
{
    if (!RESERVE(p->scores, p->capacity, p->points.count + 1, err))
        return false;
    p->scores[p->points.count] = score;
    return points_add(&p->points, x, err);
}

size_t pool_best(const pool *p)
{
    size_t best = 0;
    for (size_t k = 1; k < p->points.count; k++)
        best = p->scores[k] > p->scores[best] ? k : best;
    return best;
}

bool pool_select(pool *p, size_t count, int32_t distance, error *err)
{
    scored_index *order = NULL;
    if (!NEW(order, p->points.count, err))
        return false;
    for (size_t k = 0; k < p->points.count; k++)
        order[k] = (scored_index){p->scores[k], (int32_t)k};
    sort_by_score(order, p->points.count);
    point_list kept = {.n = p->points.n, .encoding = p->points.encoding};
    bool ok = true;
    for (size_t k = 0; ok && k < p->points.count && kept.count < count; k++) {
        bool added = false;
        p->scores[kept.count] = order[k].score;
        ok = points_add_apart(&kept, points_at(&p->points, (size_t)order[k].index), distance,
                              &added, err);
    }
    free(order);
    points_free(&p->points);
    p->points = kept;
    return ok;
}

void pool_free(pool *p)
{
    points_free(&p->points);
    free(p->scores);
    *p = (pool){.points = p->points};
}
