#include "study/check/searches.h"

#include "core/base/number.h"
#include "study/check/stated_goal.h"

#include <inttypes.h>
#include <math.h>

/* A goal that a time limit or a signal left no time to begin has no record. */
static bool may_have_skipped_goals(const record *r)
{
    return record_has(r, "status", "interrupted") ||
           (record_has(r, "status", "goal-missed") && record_find(r, "seconds").text != NULL);
}

static bool check_goal_search(audit *a, const record *r, int64_t count, int64_t wanted, error *err)
{
    const problem *const p = a->problem;
    const record *at = result_first_goal(p, r);
    double found = 0;
    for (stated_goal g; at != NULL && at < r; at++) {
        if (!record_is(at, "goal"))
            continue;
        if (!goal_read(p, at, &g, err))
            return false;
        at += g.count - 1;
        found += (double)max64(g.found, 0);
    }
    if (count < wanted && may_have_skipped_goals(r) && (at == NULL || found != (double)count))
        return count == 0 ||
               audit_unverified(a, r, "the count of a search that was cut short", err);
    if (at == NULL)
        return FAIL_IN(p, r, err, "the goals above the result do not add up to what it wanted");
    if (found != (double)count)
        return FAIL_IN(p, r, err, "the result states count=%" PRId64 ", but its goals found %.0f",
                       count, found);
    const bool fits = count == wanted ? record_has(r, "status", "goal-met")
                                      : record_has(r, "status", "goal-missed") ||
                                            record_has(r, "status", "interrupted");
    return fits || FAIL_IN(p, r, err,
                           "the result says %.*s, but it has %" PRId64 " of %" PRId64 " solutions",
                           SPAN_SHOWN(record_find(r, "status")), count, wanted);
}

static bool check_stop(const audit *a, const record *r, double stop_at, error *err)
{
    const problem *const p = a->problem;
    if (isnan(stop_at))
        return FAIL_IN(p, r, err, "the result says %.*s, but its search had no goal",
                       SPAN_SHOWN(record_find(r, "status")));
    goal_limits stop = goal_of_stop(p, stop_at);
    double value = NAN;
    record_number(r, "value", &value);
    if (record_has(r, "status", "goal-met"))
        return goal_holds(&stop, value) || audit_is_suspect(a, r) ||
               FAIL_IN(p, r, err, "the result says goal-met, but its value does not reach %s",
                       SHOW(stop_at));
    if (!record_has(r, "exhaustive", "yes"))
        return FAIL_IN(p, r, err, "the result says goal-missed, but its search was not exhaustive");
    stop.tolerance = 0;
    return !goal_holds(&stop, value) ||
           FAIL_IN(p, r, err, "the result says goal-missed, but its value reaches %s",
                   SHOW(stop_at));
}

static bool speaks_of_goal(const record *r)
{
    return record_has(r, "status", "goal-met") || record_has(r, "status", "goal-missed");
}

/* How the search went is no claim about the model, so it need only be possible. */
static bool check_restarts(const audit *a, const record *r, error *err)
{
    int64_t restarts = 0, hits = 0;
    record_int(r, "restarts", &restarts);
    record_int(r, "hits", &hits);
    if (hits > restarts)
        return FAIL_IN(a->problem, r, err, "the result states more hits than restarts");
    return hits == 0 || record_find(r, "value").text != NULL ||
           FAIL_IN(a->problem, r, err, "the result counts hits, but it has no value");
}

/* `context` has the number of distinct feasible solutions. */
static bool check_search(audit *a, const record *r, const search_options *options, void *context,
                         error *err)
{
    const problem *const p = a->problem;
    const size_t distinct = *(const size_t *)context;
    int64_t count = 0, wanted = -1;
    record_int(r, "count", &count);
    record_int(r, "wanted", &wanted);
    if (options->step == NULL)
        return !speaks_of_goal(r) || audit_unverified(a, r, "claims of other programs", err);
    if (count > 0 && record_find(r, "value").text == NULL)
        return FAIL_IN(p, r, err, "the result counts solutions, but it has no value");
    if (wanted >= 0 && count > wanted)
        return FAIL_IN(p, r, err, "the result states more solutions found than wanted");
    if (!check_restarts(a, r, err))
        return false;
    if (options->seeks_goal && !record_has(r, "status", "infeasible"))
        return check_goal_search(a, r, count, wanted, err);
    if (!options->seeks_goal && wanted >= 0 && options->count >= 0 && wanted != options->count)
        return FAIL_IN(p, r, err,
                       "the result states wanted=%" PRId64 ", but its search had count=%" PRId64,
                       wanted, options->count);
    if (speaks_of_goal(r) && !check_stop(a, r, options->stop_at, err))
        return false;
    if ((uint64_t)count <= distinct)
        return true;
    return audit_is_selected_after(a, r) ? audit_unverified(a, r, UNVERIFIED_DROPPED, err)
                                         : FAIL_IN(p, r, err,
                                                   "the result states count=%" PRId64
                                                   ", but only %zu distinct solutions are feasible",
                                                   count, distinct);
}

static bool count_distinct(const audit *a, size_t *count, error *err)
{
    point_list distinct = {.n = a->problem->n};
    bool ok = true, added = false;
    for (size_t k = 0; ok && k < a->solutions.points.count; k++)
        if (a->solutions.items[k].feasible)
            ok = points_add_apart(&distinct, points_at(&a->solutions.points, k), 1, &added, err);
    *count = distinct.count;
    points_free(&distinct);
    return ok;
}

bool check_searches(audit *a, error *err)
{
    size_t distinct = 0;
    bool ok = count_distinct(a, &distinct, err);
    for (size_t k = 0; ok && k < a->problem->records.count; k++) {
        const record *const r = &a->problem->records.items[k];
        if (record_is(r, "result") && (record_has(r, "by", "qtabu-goal") || speaks_of_goal(r)))
            ok = check_with_options(a, r, check_search, &distinct, err);
    }
    return ok;
}
