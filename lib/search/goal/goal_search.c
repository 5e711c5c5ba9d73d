#include "search/goal/goal_search.h"

#include "core/base/memory.h"
#include "search/anneal/optimise.h"
#include "search/tabu/enumerate.h"
#include "search/tabu/goal_walk.h"
#include "search/tabu/perturb.h"

#include <math.h>

enum {
    FIRST_IN_FLIGHT = 4,
    /* The points wanted are spread over this many walks, each of which starts somewhere else. */
    CHAINS = 32,
    /* If random starts mostly stay on one side of the goal, it lies near an optimum. The optimiser
     * is then called after so many walks without a find, at first and later. */
    FIRST_PROBES = 4,
    LATER_PROBES = 16,
    /* While walks from random points fail, only one in so many starts from one. */
    FRESH_ONE_IN = 8,
    /* Beyond so many variables a pick looks at a window, so a move gets no dearer. */
    WIDEST_PICK = 4096,
    /* How much dearer a move is for each objective of a joint goal. */
    JOINT_COST = 8,
    /* The default moves reach the goal from afar, and then pay for each point wanted. */
    SINGLE_MOVES = 2000000,
    JOINT_MOVES = 500000,
    LEAST_MOVES_PER_VARIABLE = 16,
    MOVES_PER_NEAR_POINT = 100,
    MOVES_PER_DISTANT_POINT = 4, /* times n */
    /* Long walks reach far goals, and short ones spread the points found. */
    LEAST_WALK = 2000,
    WALK_MOVES_PER_POINT = 64,
};

/* Of what is left, for one call of the optimiser. The rest is for walks from what it finds. */
#define OPTIMISER_FRACTION 0.75

/* The cap on the default effort, in gains looked at. */
#define DEFAULT_WORK 8e9

typedef struct {
    job_budget work;
    bool fresh;
    int32_t distance; /* to put between itself and its start */
    uint64_t *start;
    goal_pool finds;
} goal_walk_job;

typedef struct {
    const goal_search_task *task;
    const score_goal *score_goal;
    int32_t n;
    search_budget *budget;
    ordered_jobs jobs;
    walker *walkers; /* for each thread, one for each criterion */
    size_t walker_count;
    point_list room; /* two points for each slot, and the closest */
    goal_pool all;
    point_list anchors; /* good places to start from, besides the points found */
    int64_t planned, longest;
    int64_t fruitless; /* walks since the last find or the last call of the optimiser */
    int64_t fresh_chains, fresh_successes, fresh_below, fresh_above;
    size_t repeats;
    int64_t optimiser_calls, optimiser_moves;
    goal_walk_job chains[JOB_SLOTS];
} goal_searcher;

int64_t goal_search_default_moves(const goal_search_task *task)
{
    const score_goal *const a = task->score_goal;
    const double n = fmax(a->criteria[0].land->n, 1);
    const double per_move = fmin(n, WIDEST_PICK) * (a->count > 1 ? JOINT_COST * a->count : 1);
    const double usual = a->count > 1 ? JOINT_MOVES : SINGLE_MOVES;
    const double base = fmax(fmin(usual, DEFAULT_WORK / per_move), LEAST_MOVES_PER_VARIABLE * n);
    const double each = task->distance > 1 ? MOVES_PER_DISTANT_POINT * n : MOVES_PER_NEAR_POINT;
    return (int64_t)(base + (double)task->count * each);
}

static void move_all(const score_goal *a, walker *walkers, const uint64_t *x)
{
    for (int32_t k = 0; k < a->count; k++)
        walker_move_to(&walkers[k], x);
}

static void choose_start(goal_searcher *s, goal_walk_job *c)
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
    goal_searcher *const s = context;
    if (budget_is_spent(s->budget) || goal_pool_is_over(&s->all))
        return false;
    goal_walk_job *const c = &s->chains[slot];
    /* The more finds turn out to be repeats, the longer a walk must go on to reach new ones. */
    const size_t portion = 1 + s->task->count / CHAINS + s->repeats / 4;
    const size_t quota =
        s->task->distance > 1 ? 1 : (size_t)min64((int64_t)portion, (int64_t)s->task->count + 1);
    c->work = budget_grant(s->budget, s->longest + WALK_MOVES_PER_POINT * (int64_t)quota, &s->jobs);
    c->start = points_at(&s->room, 2 * (size_t)slot);
    points_free(&c->finds.met);
    c->finds = (goal_pool){
        .met.n = s->n, .wanted = quota, .closest = points_at(&s->room, 2 * (size_t)slot + 1)};
    choose_start(s, c);
    s->planned++;
    return true;
}

static void run(void *context, int32_t slot, int32_t worker)
{
    goal_searcher *const s = context;
    goal_walk_job *const c = &s->chains[slot];
    walker *const walkers = &s->walkers[(size_t)worker * (size_t)s->score_goal->count];
    if (job_is_cut(&c->work))
        return;
    /* Getting to the start takes flips too, and a budget must bound those as well. */
    c->work.used = min64(s->n / (c->fresh ? 2 : 8), c->work.allowed / 8);
    walker_move_to(walkers, c->start);
    int32_t locked = c->fresh ? 0 : perturb(walkers, c->distance, &c->work);
    if (locked > 0 && c->distance <= 1) {
        perturb_release(walkers);
        locked = 0;
    }
    move_all(s->score_goal, walkers, walkers->x);
    goal_walk(s->score_goal, walkers, locked, &c->work, &c->finds);
    if (locked > 0)
        perturb_release(walkers);
}

static bool needs_optimiser(const goal_searcher *s)
{
    return s->optimiser_moves > 0 && 2 * max64(s->fresh_below, s->fresh_above) > s->fresh_chains &&
           s->fruitless >= (s->optimiser_calls == 0 ? FIRST_PROBES : LATER_PROBES);
}

static bool merge(void *context, int32_t slot)
{
    goal_searcher *const s = context;
    const goal_walk_job *const c = &s->chains[slot];
    goal_pool *const all = &s->all;
    budget_refund(s->budget, &c->work);
    const size_t before = all->met.count;
    goal_pool_absorb(all, s->score_goal, &c->finds);
    const size_t gained = all->met.count - before;
    s->repeats += c->finds.met.count - gained;
    s->fresh_chains += c->fresh;
    s->fresh_successes += c->fresh && 2 * gained >= c->finds.wanted;
    s->fresh_below += c->fresh && c->finds.seen_below && !c->finds.seen_above;
    s->fresh_above += c->fresh && c->finds.seen_above && !c->finds.seen_below;
    s->fruitless = gained > 0 ? 0 : s->fruitless + 1;
    goal_pool_show(all, s->budget);
    return !goal_pool_is_over(all) && !needs_optimiser(s);
}

static void consider_all(goal_searcher *s, const point_list *points)
{
    for (size_t k = 0; k < points->count && !goal_pool_is_over(&s->all); k++) {
        move_all(s->score_goal, s->walkers, points_at(points, k));
        goal_pool_consider(&s->all, s->score_goal, s->walkers);
    }
}

static optimise_task task_towards_goal(const goal_searcher *s)
{
    const criterion *const c = &s->score_goal->criteria[0];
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
static bool optimise_towards_goal(goal_searcher *s, error *err)
{
    const optimise_task task = task_towards_goal(s);
    const int64_t left = s->budget->moves_left, moves = s->budget->moves;
    search_budget part = budget_split(s->budget, OPTIMISER_FRACTION);
    if (s->task->own_optimiser_budget)
        part.moves_left = s->optimiser_moves;
    points_truncate(&s->anchors, 0);
    const bool from_closest = s->optimiser_calls == 0 && s->all.met.count == 0;
    s->optimiser_calls++;
    bool ok = !from_closest || points_add(&s->anchors, s->all.closest, err);
    ok = ok && optimise(&task, &part, &s->anchors, err);
    budget_merge(s->budget, &part);
    if (s->task->own_optimiser_budget)
        s->budget->moves_left = left;
    s->optimiser_moves -= s->budget->moves - moves;
    s->fruitless = 0;
    consider_all(s, &s->anchors);
    return ok;
}

static bool run_chains(goal_searcher *s, error *err)
{
    /* A huge model's walks are cut short, so that the probes leave something for the optimiser. */
    s->longest = LEAST_WALK + clamp64(s->budget->moves_left / (2 * (int64_t)FIRST_PROBES),
                                      2 * (int64_t)s->n, 8 * (int64_t)s->n);
    const optimise_task task = task_towards_goal(s);
    if (s->score_goal->count == 1 || s->score_goal->lexicographic)
        s->optimiser_moves =
            s->task->own_optimiser_budget ? 2 * optimise_default_moves(&task) : MOVES_UNLIMITED;
    for (;;) {
        budget_run(s->budget, &s->jobs);
        if (!needs_optimiser(s) || goal_pool_is_over(&s->all) || budget_is_spent(s->budget))
            return true;
        if (!optimise_towards_goal(s, err))
            return false;
    }
}

static bool run_method(goal_searcher *s, goal_search_outcome *outcome, error *err)
{
    const point_list *const starts = s->task->starts;
    consider_all(s, starts);
    if (!s->task->textbook && !enumeration_fits(s->n, s->budget->moves_left))
        return run_chains(s, err);
    job_budget work = budget_grant(s->budget, s->n > 0 ? MOVES_UNLIMITED : 0, NULL);
    if (s->task->textbook) {
        if (starts->count > 0)
            move_all(s->score_goal, s->walkers, s->all.closest);
        goal_walk_textbook(s->score_goal, s->walkers, &work, &s->all);
    } else {
        do
            goal_pool_consider(&s->all, s->score_goal, s->walkers);
        while (!goal_pool_is_over(&s->all) &&
               enumerate_next(s->walkers, s->score_goal->count, &work));
        outcome->exhaustive = work.used + 1 == INT64_C(1) << s->n;
    }
    budget_refund(s->budget, &work);
    return true;
}

static bool prepare(goal_searcher *s, error *err)
{
    const size_t count = (size_t)s->budget->threads * (size_t)s->score_goal->count;
    bool ok = NEW(s->walkers, count, err);
    for (; ok && s->walker_count < count; s->walker_count++) {
        const criterion *const c =
            &s->score_goal->criteria[s->walker_count % (size_t)s->score_goal->count];
        ok = walker_init(&s->walkers[s->walker_count], c->land, err);
    }
    while (ok && s->room.count <= 2 * JOB_SLOTS)
        ok = points_add(&s->room, NULL, err);
    s->all.closest = ok ? points_at(&s->room, 2 * JOB_SLOTS) : NULL;
    return ok;
}

bool goal_search(const goal_search_task *task, search_budget *budget, goal_search_outcome *outcome,
                 error *err)
{
    const int32_t n = task->score_goal->criteria[0].land->n;
    goal_searcher s = {
        .task = task,
        .score_goal = task->score_goal,
        .n = n,
        .budget = budget,
        .jobs =
            {.context = &s, .plan = plan, .run = run, .merge = merge, .in_flight = FIRST_IN_FLIGHT},
        .room.n = n,
        .all = {.met = {.n = n, .encoding = task->encoding},
                .distance = task->distance,
                .wanted = goal_pool_affordable(task->score_goal, task->count, budget)},
        .anchors.n = n,
    };
    *outcome = (goal_search_outcome){.closest.n = n};
    bool ok = prepare(&s, err) && run_method(&s, outcome, err);
    if (ok && s.all.failed)
        ok = FAIL(err, "%s", s.all.err.message);
    ok = ok && points_add(&outcome->closest, s.all.closest, err);
    outcome->met = s.all.met;
    for (size_t k = 0; k < s.walker_count; k++)
        walker_free(&s.walkers[k]);
    for (int32_t slot = 0; slot < JOB_SLOTS; slot++)
        points_free(&s.chains[slot].finds.met);
    free(s.walkers);
    points_free(&s.room);
    points_free(&s.anchors);
    return ok;
}
