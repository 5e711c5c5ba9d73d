/* Results that say that every point was looked at, verified by looking at every point again. */
#include "study/check/enumeration.h"
#include "study/check/stated_goal.h"

#include "core/base/memory.h"
#include "core/base/number.h"

#include <inttypes.h>
#include <math.h>

#define UNVERIFIED_SEARCH "that a search saw every point"

static bool check_moves(const audit *a, const record *r, error *err)
{
    const problem *const p = a->problem;
    const record_list above = {.items = p->records.items, .count = (size_t)(r - p->records.items)};
    int64_t moves = 0;
    int32_t free_count = 0;
    /* These two may have dropped the fixings under which the search ran. */
    if (!record_int(r, "moves", &moves) || audit_has_step_below(a, r, "qmerge") ||
        audit_has_step_below(a, r, "qdesign"))
        return true;
    return problem_count_free(p, records_count(&above, "fix"), &free_count, err) &&
           ((double)moves + 1 >= ldexp(1, free_count) ||
            FAIL_IN(p, r, err, "%" PRId64 " moves cannot have visited all points of %d variables",
                    moves, free_count));
}

typedef struct {
    bool tried;
    enumerated_best best;
} shared_best;

static bool enumerate_once(audit *a, shared_best *e, error *err)
{
    const problem *const p = a->problem;
    const size_t fixings = p->n <= MOST_ENUMERATED ? NO_FIXINGS : a->sound_fixings;
    int32_t free_count = 0;
    if (e->tried)
        return true;
    e->tried = true;
    if (!problem_count_free(p, fixings, &free_count, err))
        return false;
    if (free_count <= MOST_ENUMERATED && !enumerate_best(p, fixings, &e->best, err))
        return false;
    const enumerated_best b = e->best;
    a->proven_infeasible |= b.done && isnan(b.value);
    if (b.done && !isnan(b.value))
        audit_prove(a, (objective_bound){b.value + (double)p->objectives[0].sense * b.loss, b.loss},
                    fixings);
    return true;
}

static bool check_best(audit *a, const record *r, shared_best *e, error *err)
{
    const problem *const p = a->problem;
    if (!enumerate_once(a, e, err))
        return false;
    if (!e->best.done)
        return audit_unverified(a, r, UNVERIFIED_SEARCH, err);
    double value = NAN;
    record_number(r, "value", &value);
    const double best = e->best.value, reach = value + p->objectives[0].sense * 2 * e->best.loss;
    return isnan(best) || (!isnan(value) && !value_beats(p, best, reach)) ||
           FAIL_IN(p, r, err, "the search is called exhaustive, but it missed a point of value %s",
                   SHOW(best));
}

/* The points that meet a goal, against what a search that saw them all has found. */
typedef struct {
    int64_t count, found, distance;
    const point_list *known; /* the stream's solutions that meet it, or NULL if some were dropped */
    bool missed;
} goal_count;

static bool count_point(void *context, const uint64_t *x)
{
    goal_count *const c = context;
    c->count++;
    if (c->distance <= 1 || c->found == 0)
        c->missed = c->count > c->found;
    else if (c->known != NULL)
        c->missed = is_apart_from_all(c->known, x, c->distance);
    return !c->missed;
}

/* Whether a search of release 0.1.0 may have missed points by its own faults. It lost points at the
 * very edge of a tolerance, and one that only its grid or penalties put on the goal kept those near
 * it out. `c` is the census that it starts from. */
static bool is_missed_by_old_fault(const problem *p, const search_options *options,
                                   const stated_goal *g, goal_count c)
{
    goal_limits sure[MOST_GOAL_PARTS];
    bool whole = true;
    for (size_t k = 0; k < g->count; k++) {
        sure[k] = goal_sure_in_old_search(p, g->parts[k]);
        whole &= form_is_exact(form_measure(&p->objectives[sure[k].objective].function));
    }
    if (options->expanded || (!whole && c.distance > 1))
        return true;
    enumerate_goal(p, sure, g->count, count_point, &c);
    return !c.missed;
}

static bool check_goal_complete(audit *a, const record *r, const search_options *options,
                                const stated_goal *g, error *err)
{
    const problem *const p = a->problem;
    point_list known = {.n = p->n, .encoding = &a->encoding};
    const goal_count start = {.found = g->found,
                              .distance = options->distance,
                              .known = audit_is_selected_after(a, g->records) ? NULL : &known};
    goal_count c = start;
    const bool ok = goal_list_solutions(a, g, &known, err);
    if (ok)
        enumerate_goal(p, g->parts, g->count, count_point, &c);
    const bool excused =
        ok && c.missed && options->old && is_missed_by_old_fault(p, options, g, start);
    points_free(&known);
    if (!ok)
        return false;
    if (!c.missed && c.count < g->found)
        return FAIL_IN(p, g->records, err, "only %" PRId64 " points meet goal %" PRId64, c.count,
                       g->id);
    if (c.missed && !excused)
        return FAIL_IN(p, r, err,
                       "the search is called exhaustive, but it missed a point that meets goal "
                       "%" PRId64,
                       g->id);
    const bool settled = !c.missed && (c.distance <= 1 || g->found == 0 || c.known != NULL);
    return settled || audit_unverified(a, r, UNVERIFIED_SEARCH, err);
}

static bool check_goals_complete(audit *a, const record *r, const search_options *options,
                                 error *err)
{
    stated_goal g;
    for (const record *at = result_first_goal(a->problem, r); at != NULL && at < r; at++) {
        if (!record_is(at, "goal"))
            continue;
        if (!goal_read(a->problem, at, &g, err))
            return false;
        at += g.count - 1;
        if (g.found < 0 || g.found >= g.wanted)
            continue;
        const bool checkable = a->problem->n <= MOST_ENUMERATED && options->step != NULL;
        if (!(checkable ? check_goal_complete(a, r, options, &g, err)
                        : audit_unverified(a, r, UNVERIFIED_SEARCH, err)))
            return false;
    }
    return true;
}

static bool check_exhaustive(audit *a, const record *r, const search_options *options,
                             void *context, error *err)
{
    if (options->seeks_goal && !record_has(r, "status", "infeasible"))
        return check_goals_complete(a, r, options, err);
    return check_best(a, r, context, err);
}

bool check_exhaustive_searches(audit *a, error *err)
{
    shared_best e = {0};
    for (size_t k = 0; k < a->problem->records.count; k++) {
        const record *const r = &a->problem->records.items[k];
        if (record_is(r, "result") && record_has(r, "exhaustive", "yes") &&
            !(check_moves(a, r, err) && check_with_options(a, r, check_exhaustive, &e, err)))
            return false;
    }
    return true;
}
