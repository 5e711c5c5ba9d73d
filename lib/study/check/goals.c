/* Goal records, and what solutions say of them. */
#include "study/check/searches.h"
#include "study/check/stated_goal.h"

#include "core/base/memory.h"
#include "core/base/number.h"

#include <inttypes.h>
#include <math.h>

/* What a solution says of a goal. */
typedef struct {
    int64_t id; /* -1 for none */
    bool met;
} goal_tag;

typedef struct {
    stated_goal goal;
    const goal_tag *tags;
} goal_case;

static bool check_tag(const audit *a, const stated_goal *g, size_t k, bool met, error *err)
{
    const problem *const p = a->problem;
    const record *const r = audit_solution_record(a, k);
    if (!met)
        return !goal_is_met_by(a, g, k) ||
               FAIL_IN(p, r, err, "the solution says met=no, but it meets goal %" PRId64, g->id);
    for (const goal_limits *part = g->parts; part < g->parts + g->count; part++) {
        const double value = objective_value_at(&a->truth, part->objective, k);
        if (!goal_holds(part, value))
            return FAIL_IN(p, r, err,
                           "the solution claims goal %" PRId64
                           ", from %s to %s, but its value is %s",
                           g->id, SHOW(part->lower), SHOW(part->upper), SHOW(value));
    }
    return a->solutions.items[k].feasible ||
           FAIL_IN(p, r, err, "the solution claims goal %" PRId64 ", but it is infeasible", g->id);
}

/* No default of release 0.1.0 was above this, unless penalties had widened it. */
static double widest_old_tolerance(const form *f, const goal_limits *part)
{
    const grid g = grid_choose(f);
    const double end = isfinite(part->lower) ? fabs(part->lower) : 0;
    return g.kind == GRID_WHOLE ? 0 : fmax(1e-6 * fmax(end, g.typical), 20 * g.error);
}

static bool check_tolerance(const problem *p, const record *r, const goal_limits *part,
                            const search_options *options, error *err)
{
    const form *const f = &p->objectives[part->objective].function;
    double most = options->tolerance;
    if (options->step == NULL || part->tolerance == 0)
        return true;
    if (isnan(most) && options->old)
        most = options->expanded ? INFINITY : widest_old_tolerance(f, part);
    else if (isnan(most))
        most = goal_default_tolerance(f, part->lower, part->upper);
    return part->tolerance <= most ||
           FAIL_IN(p, r, err, "the goal states the tolerance %s, but its search allows at most %s",
                   SHOW(part->tolerance), SHOW(most));
}

static bool check_ruled_out(audit *a, const record *r, const stated_goal *g, goal_limits part,
                            const search_options *options, error *err)
{
    const problem *const p = a->problem;
    if (record_find(r, "ruled-out").text == NULL)
        return true;
    for (size_t k = 0; k < a->solutions.points.count; k++)
        if (a->solutions.items[k].feasible &&
            goal_holds(&part, objective_value_at(&a->truth, part.objective, k)))
            return FAIL_IN(p, r, err,
                           "the goal is called ruled out, but a solution has the value %s",
                           SHOW(objective_value_at(&a->truth, part.objective, k)));
    if (g->found > 0)
        return FAIL_IN(p, r, err, "the goal is called ruled out, but also found");
    if (options->old)
        part = goal_sure_in_old_search(p, part);
    const obstacle why = goal_obstacle(p, &part);
    if (record_has(r, "ruled-out", obstacle_names[why]))
        return true;
    /* It also argued from the coefficients of the expanded model. */
    if (options->step == NULL || (options->old && options->expanded))
        return why != OBSTACLE_NONE || audit_unverified(a, r, "that a goal is ruled out", err);
    return FAIL_IN(p, r, err, "the %.*s of the coefficients does not rule the goal out",
                   SPAN_SHOWN(record_find(r, "ruled-out")));
}

static bool note_any(void *context, const uint64_t *x)
{
    (void)x;
    *(bool *)context = true;
    return false;
}

static bool check_closest(audit *a, const record *r, const stated_goal *g, const goal_limits *part,
                          const search_options *options, error *err)
{
    const problem *const p = a->problem;
    double closest = 0;
    if (!record_number(r, "closest", &closest))
        return true;
    if (g->found > 0)
        return FAIL_IN(p, r, err, "the goal has a closest value, but was also found");
    if (g->count == 1 && goal_holds(part, closest) && !(options->old && options->expanded))
        return FAIL_IN(p, r, err, "the closest value meets the goal, but nothing was found");
    for (size_t k = 0; k < a->solutions.points.count; k++)
        if (a->solutions.items[k].feasible &&
            objective_value_at(&a->truth, part->objective, k) == closest)
            return true;
    const form *const f = &p->objectives[part->objective].function;
    goal_limits at = {part->objective, closest, closest, 0};
    at.tolerance = options->step == NULL ? goal_default_tolerance(f, closest, closest) : 0;
    bool possible = goal_obstacle(p, &at) == OBSTACLE_NONE;
    if (possible && p->n > MOST_ENUMERATED)
        return audit_unverified(a, r, "the closest value of a goal", err);
    possible = false;
    if (p->n <= MOST_ENUMERATED)
        enumerate_goal(p, &at, 1, note_any, &possible);
    return possible ||
           FAIL_IN(p, r, err, "no feasible point has the closest value %s", SHOW(closest));
}

static bool claims_goal(const goal_case *c, size_t k)
{
    return c->tags[k].id == c->goal.id && c->tags[k].met;
}

static bool take_tagged(const audit *a, const goal_case *c, int32_t distance, point_list *taken,
                        error *err)
{
    for (size_t k = 0; k < a->solutions.points.count; k++) {
        bool added = true;
        if (claims_goal(c, k) &&
            !points_add_apart(taken, points_at(&a->solutions.points, k), distance, &added, err))
            return false;
        if (!added)
            return FAIL_IN(a->problem, audit_solution_record(a, k), err,
                           "the solutions of goal %" PRId64 " must differ in at least %d of their "
                           "variables, but this one is nearer to an earlier one",
                           c->goal.id, distance);
    }
    return true;
}

/* A point that was in the stream already counts without a tag. `taken` has the tagged ones. */
static bool check_untagged(audit *a, const goal_case *c, int32_t distance, point_list *taken,
                           error *err)
{
    const stated_goal *const g = &c->goal;
    const size_t tagged = taken->count;
    point_list spare = {.n = taken->n};
    bool ok = true, added = false;
    for (size_t k = 0; ok && k < a->solutions.points.count && (int64_t)taken->count < g->found;
         k++) {
        const uint64_t *const x = points_at(&a->solutions.points, k);
        const point_list own = {
            .n = taken->n, .encoding = taken->encoding, .count = tagged, .words = taken->words};
        if (claims_goal(c, k) || !goal_is_met_by(a, g, k) ||
            (distance > 1 && !is_apart_from_all(&own, x, distance)))
            continue;
        ok = points_add_apart(taken, x, distance, &added, err);
        if (ok && !added && distance > 1)
            ok = points_add_apart(&spare, x, 1, &added, err);
    }
    const size_t most = taken->count + spare.count;
    points_free(&spare);
    if (!ok || (int64_t)taken->count >= g->found)
        return ok;
    /* Another choice among the solutions may lie far enough apart. */
    if ((int64_t)most >= g->found)
        return audit_unverified(a, g->records, "the distances of a goal's earlier solutions", err);
    if (audit_is_selected_after(a, g->records))
        return audit_unverified(a, g->records, UNVERIFIED_DROPPED, err);
    return FAIL_IN(a->problem, g->records, err,
                   "goal %" PRId64 " states found=%" PRId64 ", but only %zu solutions can count",
                   g->id, g->found, most);
}

static bool check_found(audit *a, const goal_case *c, const search_options *options, error *err)
{
    const problem *const p = a->problem;
    const stated_goal *const g = &c->goal;
    const int32_t distance = (int32_t)clamp64(options->distance, 1, MAX_VARIABLES);
    point_list taken = {.n = p->n, .encoding = &a->encoding};
    bool ok = take_tagged(a, c, distance, &taken, err);
    if (ok && g->found >= 0 && (int64_t)taken.count > g->found)
        ok = FAIL_IN(p, g->records, err,
                     "goal %" PRId64 " states found=%" PRId64 ", but %zu solutions claim it", g->id,
                     g->found, taken.count);
    ok = ok && check_untagged(a, c, distance, &taken, err);
    points_free(&taken);
    return ok;
}

static bool check_goal(audit *a, const record *r, const search_options *options, void *context,
                       error *err)
{
    const problem *const p = a->problem;
    const goal_case *const c = context;
    const stated_goal *const g = &c->goal;
    if (g->wanted >= 0 && g->found > g->wanted && options->step != NULL)
        return FAIL_IN(p, r, err, "the goal states more solutions found than wanted");
    if (g->wanted >= 0 && options->count >= 0 && g->wanted != options->count)
        return FAIL_IN(p, r, err,
                       "the goal states wanted=%" PRId64 ", but its search had count=%" PRId64,
                       g->wanted, options->count);
    for (size_t k = 0; k < g->count; k++)
        if (!check_tolerance(p, r + k, &g->parts[k], options, err) ||
            !check_ruled_out(a, r + k, g, g->parts[k], options, err) ||
            !check_closest(a, r + k, g, &g->parts[k], options, err))
            return false;
    return check_found(a, c, options, err);
}

static bool check_each_goal(audit *a, const goal_tag *tags, error *err)
{
    const record_list *const all = &a->problem->records;
    goal_case c = {.tags = tags};
    for (const record *r = all->items; r < all->items + all->count; r++) {
        if (!record_is(r, "goal"))
            continue;
        if (!goal_read(a->problem, r, &c.goal, err))
            return false;
        for (size_t k = 0; k < a->solutions.points.count; k++)
            if (tags[k].id == c.goal.id && !check_tag(a, &c.goal, k, tags[k].met, err))
                return false;
        if (!check_with_options(a, r, check_goal, &c, err))
            return false;
        r += c.goal.count - 1;
    }
    return true;
}

bool check_goals(audit *a, error *err)
{
    const size_t count = a->solutions.points.count;
    goal_tag *tags = NULL;
    if (!NEW(tags, count, err))
        return false;
    for (size_t k = 0; k < count; k++) {
        tags[k] =
            (goal_tag){.id = -1, .met = !record_has(audit_solution_record(a, k), "met", "no")};
        record_int(audit_solution_record(a, k), "goal", &tags[k].id);
    }
    const bool ok = a->problem->records.count == 0 || check_each_goal(a, tags, err);
    free(tags);
    return ok && check_searches(a, err);
}

bool check_goal_names(audit *a, error *err)
{
    const record_list *const all = &a->problem->records;
    point_list ids = {.n = 64};
    bool ok = true;
    for (size_t k = 0; ok && k < all->count; k++) {
        int64_t id = 0;
        if (record_is(&all->items[k], "goal") && record_int(&all->items[k], "id", &id))
            ok = points_add(&ids, &(uint64_t){(uint64_t)id}, err);
    }
    for (size_t k = 0; ok && k < a->solutions.points.count; k++) {
        const record *const r = audit_solution_record(a, k);
        int64_t id = 0;
        size_t position = 0;
        if (record_int(r, "goal", &id))
            ok = points_find(&ids, &(uint64_t){(uint64_t)id}, &position, err) &&
                 (position < ids.count ||
                  FAIL_IN(a->problem, r, err,
                          "the solution names goal %" PRId64 ", which has no record", id));
    }
    points_free(&ids);
    return ok;
}
