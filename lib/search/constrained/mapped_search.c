#include "search/constrained/mapped_search.h"

#include "core/base/memory.h"

static bool map_back(const point_map *map, point_list *points, error *err)
{
    point_list outer = {.n = map->outer_n};
    const bool ok = points->count == 0 || map->to_outer(map->context, points, &outer, err);
    points_free(points);
    *points = outer;
    return ok;
}

bool mapped_search(task_search *search, const point_map *map, const constrained_task *task,
                   search_budget *budget, constrained_outcome *outcome, error *err)
{
    const int32_t n = task->model->base.n;
    point_list starts = {.n = n};
    constrained_task inner = *task;
    inner.starts = &starts;
    *outcome = (constrained_outcome){.found.n = n, .closest.n = n};

    /* The caller's trace gets the points only once they are mapped back. */
    trace course = {.points.n = n}, *const outer = budget->trace;
    budget->trace = outer != NULL ? &course : NULL;
    bool ok = map->to_inner(map->context, task->starts, &starts, err);
    ok = ok && search(&inner, budget, outcome, err);
    budget->trace = outer;

    point_list *const lists[] = {&outcome->found, &outcome->closest, &course.points};
    for (size_t k = 0; ok && k < COUNT_OF(lists); k++)
        ok = map_back(map, lists[k], err);
    if (ok)
        trace_join(outer, &course);
    trace_free(&course);
    points_free(&starts);
    return ok;
}
