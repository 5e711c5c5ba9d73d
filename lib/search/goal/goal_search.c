#include "search/goal/goal_search.h"

#include "core/base/memory.h"
#include "search/anneal/optimise.h"
#include "search/tabu/enumerate.h"
#include "search/tabu/goal_walk.h"
#include "search/tabu/perturb.h"

#include <math.h>

enum {
    LEAD = 4,
    /* The points wanted are spread over this many chains, each of which starts somewhere else. */
    CHAINS = 32,
    /* If random starts mostly stay on one side of the goal, it lies near an optimum. The optimiser
     * is then called after so many chains without a find, at first and later. */
    FIRST_PROBES = 4,
    LATER_PROBES = 16,
    /* While chains from random points fail, only one in so many starts from one. */
    FRESH_ONE_IN = 8,
};

/* The cap on the default effort, in gains looked at. */
#define DEFAULT_WORK 8e9

typedef struct {
    stint work;
    bool fresh;
    int32_t distance; /* to put between itself and its start */
    uint64_t *start;
    harvest finds;
} chain;

typedef struct {
    const seek_task *task;
    const aim *aim;
    int32_t n;
    effort *effort;
    relay jobs;
    walker *walkers; /* for each thread, one for each criterion */
    size_t walker_count;
    point_list room; /* two points for each slot, and the closest */
    harvest all;
    point_list anchors; /* good places to start from, besides the points found */
    int64_t planned, longest;
    int64_t fruitless; /* chains since the last find or the last call of the optimiser */
    int64_t fresh_chains, fresh_successes, fresh_below, fresh_above;
    size_t repeats;
    int64_t optimiser_calls, optimiser_budget;
    chain chains[RELAY_SLOTS];
} seeker;

int64_t seek_default_moves(const seek_task *task)
{
    const aim *const a = task->aim;
    const double n = fmax(a->criteria[0].land->n, 1);
    /* A move costs about eight times as much for each objective of a joint goal. */
    const double per_move = fmin(n, 4096) * (a->count > 1 ? 8 * a->count : 1);
    const double base = fmax(fmin(a->count > 1 ? 5e5 : 2e6, DEFAULT_WORK / per_move), 16 * n);
    return (int64_t)(base + (double)task->count * (task->distance > 1 ? 4 * n : 100));
}

static void move_all(const aim *a, walker *walkers, const uint64_t *x)
{
    for (int32_t k = 0; k < a->count; k++)
        walker_move_to(&walkers[k], x);
}

static void choose_start(seeker *s, chain *c)
{
    rng *const r = &c->work.random;
    const bool fresh_works = 2 * s->fresh_successes >= s->fresh_chains;
    const bool warm = s->planned < min64((int64_t)s->task->starts->count, 2);
    c->fresh = !warm && (!s->all.seen_any || fresh_works || s->planned % FRESH_ONE_IN == 0);
    const size_t choices = s->all.met.count + s->anchors.count;
    size_t choice = (size_t)rng_below(r, (int32_t)choices + 1);
    /* New anchors get their turn before the many points found drown them out. */
    if (s->anchors.count > 0 && s->fruitless < FIRST_PROBES && s->planned % 2 == 0)
        choice = s->all.met.count;
    c->distance = choice < s->all.met.count ? s->task->distance : 0;
    if (c->fresh)
        bits_randomize(c->start, s->n, r);
    else if (choice < s->all.met.count)
        bits_copy(c->start, points_at(&s->all.met, choice), s->n);
    else if (choice < choices)
        bits_copy(c->start, points_at(&s->anchors, choice - s->all.met.count), s->n);
    else
        bits_copy(c->start, s->all.closest, s->n);
}

static bool plan(void *context, int32_t slot)
{
    seeker *const s = context;
    if (effort_is_spent(s->effort) || harvest_is_over(&s->all))
        return false;
    chain *const c = &s->chains[slot];
    /* The more finds turn out to be repeats, the longer a chain must go on to reach new ones. */
    const size_t share = 1 + s->task->count / CHAINS + s->repeats / 4;
    const size_t quota =
        s->task->distance > 1 ? 1 : (size_t)min64((int64_t)share, (int64_t)s->task->count + 1);
    c->work = effort_grant(s->effort, s->longest + 64 * (int64_t)quota, &s->jobs);
    c->start = points_at(&s->room, 2 * (size_t)slot);
    points_free(&c->finds.met);
    c->finds = (harvest){
        .met.n = s->n, .wanted = quota, .closest = points_at(&s->room, 2 * (size_t)slot + 1)};
    choose_start(s, c);
    s->planned++;
    return true;
}

static void run(void *context, int32_t slot, int32_t worker)
{
    seeker *const s = context;
    chain *const c = &s->chains[slot];
    walker *const walkers = &s->walkers[(size_t)worker * (size_t)s->aim->count];
    if (stint_is_cut(&c->work))
        return;
    /* Getting to the start takes flips too, and a budget must bound those as well. */
    c->work.used = min64(s->n / (c->fresh ? 2 : 8), c->work.allowed / 8);
    walker_move_to(walkers, c->start);
    int32_t locked = c->fresh ? 0 : escape(walkers, c->distance, &c->work);
    if (locked > 0 && c->distance <= 1) {
        escape_release(walkers);
        locked = 0;
    }
    move_all(s->aim, walkers, walkers->x);
    chain_walk(s->aim, walkers, locked, &c->work, &c->finds);
    if (locked > 0)
        escape_release(walkers);
}

static bool needs_optimiser(const seeker *s)
{
    return s->optimiser_budget > 0 && 2 * max64(s->fresh_below, s->fresh_above) > s->fresh_chains &&
           s->fruitless >= (s->optimiser_calls == 0 ? FIRST_PROBES : LATER_PROBES);
}

static bool merge(void *context, int32_t slot)
{
    seeker *const s = context;
    const chain *const c = &s->chains[slot];
    harvest *const all = &s->all;
    effort_settle(s->effort, &c->work);
    const size_t before = all->met.count;
    harvest_absorb(all, s->aim, &c->finds);
    const size_t gained = all->met.count - before;
    s->repeats += c->finds.met.count - gained;
    s->fresh_chains += c->fresh;
    s->fresh_successes += c->fresh && 2 * gained >= c->finds.wanted;
    s->fresh_below += c->fresh && c->finds.seen_below && !c->finds.seen_above;
    s->fresh_above += c->fresh && c->finds.seen_above && !c->finds.seen_below;
    s->fruitless = gained > 0 ? 0 : s->fruitless + 1;
    harvest_show(all, s->effort);
    return !harvest_is_over(all) && !needs_optimiser(s);
}

static void consider_all(seeker *s, const point_list *points)
{
    for (size_t k = 0; k < points->count && !harvest_is_over(&s->all); k++) {
        move_all(s->aim, s->walkers, points_at(points, k));
        harvest_consider(&s->all, s->aim, s->walkers);
    }
}

static optimise_task task_towards_goal(const seeker *s)
{
    const criterion *const c = &s->aim->criteria[0];
    const bool upwards = s->fresh_below >= s->fresh_above;
    return (optimise_task){
        .function = c->function,
        .n = s->n,
        .sign = upwards ? 1 : -1,
        .stop_at = landscape_value(c->land, upwards ? c->scores.low : c->scores.high),
    };
}

/* Drives the first criterion up or down to its band, from the closest point at first and from
 * scratch later. The points that come of it are the new anchors. */
static bool optimise_towards_goal(seeker *s, error *err)
{
    const optimise_task task = task_towards_goal(s);
    const int64_t budget = s->effort->budget, moves = s->effort->moves;
    effort part = effort_split(s->effort, 0.75);
    if (s->task->own_optimiser_budget)
        part.budget = s->optimiser_budget;
    points_truncate(&s->anchors, 0);
    const bool ok = (s->optimiser_calls++ > 0 || s->all.met.count > 0 ||
                     points_add(&s->anchors, s->all.closest, err)) &&
                    optimise(&task, &part, &s->anchors, err);
    effort_rejoin(s->effort, &part);
    if (s->task->own_optimiser_budget)
        s->effort->budget = budget;
    s->optimiser_budget -= s->effort->moves - moves;
    s->fruitless = 0;
    consider_all(s, &s->anchors);
    return ok;
}

static bool run_chains(seeker *s, error *err)
{
    /* A huge model's chains are cut short, so that the probes leave something for the optimiser. */
    s->longest = 2000 + clamp64(s->effort->budget / (2 * (int64_t)FIRST_PROBES), 2 * (int64_t)s->n,
                                8 * (int64_t)s->n);
    const optimise_task task = task_towards_goal(s);
    if (s->aim->count == 1 || s->aim->lexicographic)
        s->optimiser_budget =
            s->task->own_optimiser_budget ? 2 * optimise_default_moves(&task) : MOVES_UNLIMITED;
    for (;;) {
        effort_run(s->effort, &s->jobs);
        if (!needs_optimiser(s) || harvest_is_over(&s->all) || effort_is_spent(s->effort))
            return true;
        if (!optimise_towards_goal(s, err))
            return false;
    }
}

static bool run_method(seeker *s, seek_outcome *outcome, error *err)
{
    const point_list *const starts = s->task->starts;
    consider_all(s, starts);
    if (!s->task->textbook && !enumeration_fits(s->n, s->effort->budget))
        return run_chains(s, err);
    stint work = effort_grant(s->effort, s->n > 0 ? MOVES_UNLIMITED : 0, NULL);
    if (s->task->textbook) {
        if (starts->count > 0)
            move_all(s->aim, s->walkers, s->all.closest);
        chain_walk_textbook(s->aim, s->walkers, &work, &s->all);
    } else {
        do
            harvest_consider(&s->all, s->aim, s->walkers);
        while (!harvest_is_over(&s->all) && enumerate_next(s->walkers, s->aim->count, &work));
        outcome->exhaustive = work.used + 1 == INT64_C(1) << s->n;
    }
    effort_settle(s->effort, &work);
    return true;
}

static bool equip(seeker *s, error *err)
{
    const size_t count = (size_t)s->effort->threads * (size_t)s->aim->count;
    bool ok = NEW(s->walkers, count, err);
    for (; ok && s->walker_count < count; s->walker_count++) {
        const criterion *const c = &s->aim->criteria[s->walker_count % (size_t)s->aim->count];
        ok = walker_init(&s->walkers[s->walker_count], c->land, err);
    }
    while (ok && s->room.count <= 2 * RELAY_SLOTS)
        ok = points_add(&s->room, NULL, err);
    s->all.closest = ok ? points_at(&s->room, 2 * RELAY_SLOTS) : NULL;
    return ok;
}

bool seek(const seek_task *task, effort *e, seek_outcome *outcome, error *err)
{
    const int32_t n = task->aim->criteria[0].land->n;
    seeker s = {
        .task = task,
        .aim = task->aim,
        .n = n,
        .effort = e,
        .jobs = {.context = &s, .plan = plan, .run = run, .merge = merge, .lead = LEAD},
        .room.n = n,
        .all = {.met.n = n,
                .distance = task->distance,
                .wanted = harvest_affordable(task->aim, task->count, e)},
        .anchors.n = n,
    };
    *outcome = (seek_outcome){.closest.n = n};
    const bool ok = equip(&s, err) && run_method(&s, outcome, err) &&
                    (!s.all.failed || FAIL(err, "%s", s.all.err.message)) &&
                    points_add(&outcome->closest, s.all.closest, err);
    outcome->met = s.all.met;
    for (size_t k = 0; k < s.walker_count; k++)
        walker_free(&s.walkers[k]);
    for (int32_t slot = 0; slot < RELAY_SLOTS; slot++)
        points_free(&s.chains[slot].finds.met);
    free(s.walkers);
    points_free(&s.room);
    points_free(&s.anchors);
    return ok;
}
