#include "study/check/stated_goal.h"

#include <math.h>

#define OUR_TOOLS                                                                                 \
    "qbnb qcheck qcontinuous qdesign qfit-surface qfix qgen qhamming qmerge qread qreduce-slack " \
    "qsdp-bound qtabu-goal"

static int64_t count_or_none(const record *r, const char *key)
{
    int64_t count = -1;
    record_int(r, key, &count);
    return count;
}

static bool read_part(const problem *p, const record *r, stated_goal *g, error *err)
{
    goal_limits *const part = &g->parts[g->count++];
    double weight = 0;
    record_number(r, "weight", &weight);
    if (!goal_of_record(p, r, part))
        return FAIL_IN(p, r, err, "there is no objective %.*s",
                       SPAN_SHOWN(record_find(r, "objective")));
    if (part->lower > part->upper || part->tolerance < 0 || weight < 0)
        return FAIL_IN(p, r, err,
                       "a goal needs lower <= upper, and no negative tolerance or weight");
    if (record_find(r, "priority").text != NULL && count_or_none(r, "priority") == 0)
        return FAIL_IN(p, r, err, "priorities count from 1");
    return (count_or_none(r, "wanted") == g->wanted && count_or_none(r, "found") == g->found) ||
           FAIL_IN(p, r, err, "the parts of a goal differ in what was wanted or found");
}

bool goal_read(const problem *p, const record *first, stated_goal *g, error *err)
{
    const record *const end = p->records.items + p->records.count;
    *g = (stated_goal){.records = first,
                       .id = count_or_none(first, "id"),
                       .wanted = count_or_none(first, "wanted"),
                       .found = count_or_none(first, "found")};
    for (const record *r = first; r < end && g->count < MOST_GOAL_PARTS; r++) {
        if (r > first && !(record_is(r, "goal") && count_or_none(r, "id") == g->id))
            break;
        if (!read_part(p, r, g, err))
            return false;
    }
    return true;
}

bool goal_is_met_by(const audit *a, const stated_goal *g, size_t k)
{
    for (size_t part = 0; part < g->count; part++)
        if (!goal_holds(&g->parts[part],
                        objective_value_at(&a->truth, g->parts[part].objective, k)))
            return false;
    return a->solutions.items[k].feasible;
}

bool goal_list_solutions(const audit *a, const stated_goal *g, point_list *list, error *err)
{
    for (size_t k = 0; k < a->solutions.points.count; k++)
        if (goal_is_met_by(a, g, k) && !points_add(list, points_at(&a->solutions.points, k), err))
            return false;
    return true;
}

goal_limits goal_sure_in_old_search(const problem *p, goal_limits part)
{
    const double lost = grid_choose(&p->objectives[part.objective].function).error;
    part.tolerance -= fmin(part.tolerance, lost);
    return part;
}

bool is_apart_from_all(const point_list *points, const uint64_t *x, int64_t distance)
{
    for (size_t k = 0; k < points->count; k++)
        if (points_distance(points, points_at(points, k), x) < distance)
            return false;
    return true;
}

const record *result_first_goal(const problem *p, const record *result)
{
    int64_t left = count_or_none(result, "wanted"), id = -1;
    const record *first = NULL;
    for (const record *r = result; r > p->records.items;) {
        if (!record_is(--r, "goal"))
            continue;
        if (count_or_none(r, "id") != id) {
            if (left <= 0)
                break;
            left -= max64(count_or_none(r, "wanted"), 0);
        }
        id = count_or_none(r, "id");
        first = r;
    }
    return left == 0 ? first : NULL;
}

/* The latest step of qtabu-goal above the record, unless that of another program comes later. */
static const record *own_step(const problem *p, const record *r)
{
    if (record_find(r, "by").text != NULL && !record_has(r, "by", "qtabu-goal"))
        return NULL;
    for (const record *step = r; step > p->records.items;) {
        if (!record_is(--step, "step"))
            continue;
        if (record_has(step, "tool", "qtabu-goal"))
            return step;
        if (!span_among(record_find(step, "tool"), OUR_TOOLS))
            break;
    }
    return NULL;
}

static search_options options_of(const problem *p, const record *r, const record *step)
{
    search_options o = {
        .step = step, .count = -1, .distance = -1, .tolerance = NAN, .stop_at = NAN};
    if (step == NULL) {
        o.seeks_goal = r > p->records.items && record_is(r - 1, "goal");
        return o;
    }
    o.old = step_is_old(step);
    o.seeks_goal = record_find(step, "target").text != NULL ||
                   record_find(step, "interval").text != NULL ||
                   record_find(step, "goal").text != NULL;
    o.expanded = p->constraint_count > 0 &&
                 (record_has(step, "expanded", "yes") || record_has(step, "method", "basic"));
    o.count = count_or_none(step, "count");
    o.distance = count_or_none(step, "min-distance");
    record_number(step, "tolerance", &o.tolerance);
    record_number(step, "stop-at", &o.stop_at);
    return o;
}

bool check_with_options(audit *a, const record *r, search_check check, void *context, error *err)
{
    const problem *const p = a->problem;
    const record *step = own_step(p, r);
    search_options options = options_of(p, r, step);
    if (check(a, r, &options, context, err))
        return true;
    if (step == NULL || !problem_has_old_step(p, "qmerge"))
        return false;
    error ignored;
    while ((step = audit_step_above(a, step, "qtabu-goal")) != NULL) {
        options = options_of(p, r, step);
        if (check(a, r, &options, context, &ignored))
            return true;
    }
    return false;
}
