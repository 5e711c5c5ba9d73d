/* Walks start from the given points, from scratch, and from blends of the best points so far. A
 * blend of two feasible points nearly satisfies every linear row. */
#include "search/constrained/constrained_search.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/base/threshold.h"
#include "search/constrained/row_workers.h"
#include "search/tabu/enumerate.h"
#include "search/tabu/workers.h"

#include <math.h>

enum {
    FIRST_IN_FLIGHT = 4,
    ELITE_SIZE = 12,
    /* Walks without a better elite, after which all of it is dropped. */
    STALE_WALKS = 80,
    FRESH_ONE_IN = 8,
    /* The points of a goal are spread over this many walks. */
    GOAL_WALKS = 32,
    FIRST_STARTS = 18,
    /* Moves without progress that end a walk. Many short walks beat a few long ones. */
    LEAST_PATIENCE = 400,
    PATIENCE_PER_VARIABLE = 3,
    MOST_PATIENCE = 100000,
    /* Points that differ in less than this share of their variables count as near each other. */
    NEAR_SHARE = 8,
    /* The default effort. Under a single limit a walk is feasible every few moves, and needs less.
     */
    MOVES_PER_VARIABLE = 10000,
    KNAPSACK_MOVES_PER_VARIABLE = 1500,
};

/* The cap on the default effort, in variables looked at. */
#define DEFAULT_WORK 3e9

typedef struct {
    job_budget work;
    walk_state walk_state;
    uint64_t *start;
    row_weights *weights; /* to start with, and afterwards as the walk left them */
    bool has_weights, walked;
    goal_pool finds;
    shortlist seen;
} restart;

typedef struct {
    const constrained_task *task;
    search_budget *budget;
    int32_t n;
    row_workers row_workers;
    ordered_jobs jobs;
    bool by_count;
    point_list room; /* three points for each restart */
    restart all;     /* what all walks have found together */
    pool elite;
    int64_t planned, stale;
    bool ok;
    error *err;
    restart restarts[JOB_SLOTS];
} constrained_searcher;

int64_t constrained_default_moves(const constrained_task *task)
{
    const constrained_model *const m = task->model;
    const double n = fmax(m->base.n, 1), entries = (double)m->start[m->base.n];
    if (m->base.n <= threshold(SEARCH_ENUMERATION))
        return INT64_C(1) << m->base.n;
    const bool quick = task->score_goal == NULL && is_cardinality_model(m);
    const double objectives =
        task->score_goal != NULL && task->score_goal->count > 1 ? 8 * task->score_goal->count : 1;
    const double per_move =
        quick ? fmin(n, 4096) / 4 : fmin(n, 4096) * objectives + entries / 2 * fmin(1, 4096 / n);
    const whole_row *const first = m->rows.items;
    const bool knapsack = task->score_goal == NULL && !quick && m->rows.count == 1 &&
                          row_has_lower(first) != row_has_upper(first);
    const double each = knapsack ? KNAPSACK_MOVES_PER_VARIABLE : MOVES_PER_VARIABLE;
    const double base = fmax(fmin(each * n, DEFAULT_WORK / per_move), 20 * n);
    return (int64_t)(base + (double)task->count * (task->distance > 1 ? 16 * n : 200));
}

static void clear(constrained_searcher *h, restart *o, size_t wanted)
{
    const constrained_task *const task = h->task;
    uint64_t *const best = o->walk_state.best.x, *const closest = o->finds.closest;
    points_free(&o->finds.met);
    o->finds = (goal_pool){
        .met.n = h->n, .distance = task->distance, .wanted = wanted, .closest = closest};
    o->walk_state = (walk_state){
        .score_goal = task->score_goal,
        .finds = &o->finds,
        .list = task->score_goal == NULL && task->count > 1 ? &o->seen : NULL,
        .stop_at = isnan(task->stop_at) || task->count > 1
                       ? INT64_MAX
                       : landscape_score_for(h->row_workers.land, task->stop_at),
        .patience = LEAST_PATIENCE + min64(PATIENCE_PER_VARIABLE * (int64_t)h->n, MOST_PATIENCE),
        .best = {best, INT64_MIN},
        .excess = INFINITY,
    };
    /* Nothing beats a point that has every positive term and no negative one. */
    if (task->count == 1)
        o->walk_state.stop_at = min64(o->walk_state.stop_at, h->row_workers.score_bound);
    o->walked = false;
}

static int32_t minority(const uint64_t *x, int32_t n)
{
    int32_t on = 0;
    for (size_t k = 0; k < bits_words(n); k++)
        on += __builtin_popcountll(x[k]);
    return (int32_t)min64(on, n - on);
}

/* Exchanges the values of random pairs, which keeps the number of variables that are on. */
static void shuffle(uint64_t *x, int32_t n, int64_t exchanges, rng *r)
{
    for (int64_t k = 0; k < exchanges; k++) {
        const int32_t i = rng_below(r, n), j = rng_below(r, n);
        const bool kept = bits_get(x, i);
        bits_put(x, i, bits_get(x, j));
        bits_put(x, j, kept);
    }
}

static void choose_start(const constrained_searcher *h, restart *o)
{
    const point_list *const starts = h->task->starts, *const elite = &h->elite.points;
    rng *const r = &o->work.random;
    if (h->planned < (int64_t)starts->count && (h->task->local || h->planned < FIRST_STARTS)) {
        bits_copy(o->start, points_at(starts, (size_t)h->planned), h->n);
    } else if (elite->count == 0 && rng_below(r, 2) == 0) {
        bits_copy(o->start, h->all.walk_state.best.x, h->n);
    } else if (elite->count < ELITE_SIZE / 2 || rng_below(r, FRESH_ONE_IN) == 0) {
        bits_copy(o->start, h->all.walk_state.best.x, h->n);
        shuffle(o->start, h->n, 2 * (int64_t)h->n, r);
    } else {
        const uint64_t *const a = points_at(elite, (size_t)rng_below(r, (int32_t)elite->count));
        const uint64_t *const b = points_at(elite, (size_t)rng_below(r, (int32_t)elite->count));
        for (size_t k = 0; k < bits_words(h->n); k++)
            o->start[k] = a[k] ^ ((a[k] ^ b[k]) & rng_next(r));
        shuffle(o->start, h->n, rng_below(r, h->n / NEAR_SHARE + 2), r);
    }
}

static bool plan(void *context, int32_t slot)
{
    constrained_searcher *const h = context;
    const constrained_task *const task = h->task;
    if (budget_is_spent(h->budget) || walk_is_over(&h->all.walk_state) ||
        (task->local && h->planned == (int64_t)task->starts->count))
        return false;
    restart *const o = &h->restarts[slot];
    const size_t rows = task->model->rows.count;
    if (o->weights == NULL && !NEW(o->weights, rows, h->err)) {
        h->ok = false;
        return false;
    }
    clear(h, o, 1 + task->count / GOAL_WALKS + (size_t)h->stale);
    o->seen = shortlist_branch(&h->all.seen);
    o->work = budget_grant(
        h->budget, 8 * (o->walk_state.patience + h->n) + 64 * (int64_t)o->finds.wanted, &h->jobs);
    o->has_weights = h->all.has_weights;
    memcpy(o->weights, h->all.weights, rows * sizeof *o->weights);
    choose_start(h, o);
    h->planned++;
    return true;
}

static void run(void *context, int32_t slot, int32_t worker)
{
    constrained_searcher *const h = context;
    restart *const o = &h->restarts[slot];
    row_walker *const r = &h->row_workers.row_walkers[worker];
    if (job_is_cut(&o->work))
        return;
    /* Getting to the start takes flips too, and a budget must bound those as well. */
    o->work.used = min64(h->n / 4, o->work.allowed / 8);
    row_walker_move_to(r, o->start, o->has_weights ? o->weights : NULL);
    walk_note(&o->walk_state, r, -1);
    (h->by_count ? walk_with_cardinality : walk_with_penalties)(r, &o->walk_state, &o->work);
    memcpy(o->weights, r->row_activities.weights, h->task->model->rows.count * sizeof *o->weights);
    o->walked = true;
}

static void keep_best(constrained_searcher *h, const walk_state *q)
{
    walk_state *const all = &h->all.walk_state;
    if (q->best.score > all->best.score ||
        (all->best.score == INT64_MIN && q->excess < all->excess)) {
        all->best.score = q->best.score;
        all->excess = q->excess;
        bits_copy(all->best.x, q->best.x, h->n);
    }
}

/* A walk enters with its best point or, under a goal, with its closest. */
static bool join_elite(constrained_searcher *h, const restart *o)
{
    const bool for_goal = h->task->score_goal != NULL;
    const uint64_t *const x = for_goal ? o->finds.closest : o->walk_state.best.x;
    const int64_t score =
        for_goal
            ? -(int64_t)fmin(o->finds.shortfall.parts[0] / h->row_workers.land->grid.unit, 0x1p60)
            : o->walk_state.best.score;
    const bool better = h->elite.points.count == 0 || score > h->elite.scores[0];
    h->stale = better ? 0 : h->stale;
    if (h->stale >= STALE_WALKS) {
        points_truncate(&h->elite.points, 0);
        h->stale = 0;
    }
    return pool_add(&h->elite, x, score, h->err) &&
           pool_select(&h->elite, ELITE_SIZE, 2 + minority(x, h->n) / NEAR_SHARE, h->err);
}

static bool merge(void *context, int32_t slot)
{
    constrained_searcher *const h = context;
    restart *const o = &h->restarts[slot], *const all = &h->all;
    budget_refund(h->budget, &o->work);
    if (!o->walked)
        return true;
    const size_t met = all->finds.met.count;
    keep_best(h, &o->walk_state);
    shortlist_absorb(&all->seen, &o->seen);
    goal_pool_absorb(&all->finds, h->task->score_goal, &o->finds);
    memcpy(all->weights, o->weights, h->task->model->rows.count * sizeof *o->weights);
    all->has_weights = true;
    h->stale = all->finds.met.count > met ? 0 : h->stale + 1;
    if (o->walk_state.best.score != INT64_MIN)
        h->ok = h->ok && join_elite(h, o);
    if (all->walk_state.best.score == INT64_MIN)
        monitor_show(&h->budget->watch, "nothing feasible after %.3g moves",
                     (double)h->budget->moves);
    else if (h->task->score_goal != NULL)
        goal_pool_show(&all->finds, h->budget);
    else
        show_best(h->budget, h->row_workers.land, all->walk_state.best.score,
                  all->walk_state.best.x);
    return h->ok && !all->seen.failed && !walk_is_over(&all->walk_state);
}

static size_t size_of(const constrained_model *m)
{
    return m->base.function.count + m->start[m->base.n];
}

static void note_point(constrained_searcher *h, const uint64_t *x)
{
    row_walker *const r = h->row_workers.row_walkers;
    row_walker_move_to(r, x, NULL);
    walk_note(&h->all.walk_state, r, -1);
    walk_save_best(&h->all.walk_state, r);
}

static bool enumerate(constrained_searcher *h)
{
    row_walker *const r = h->row_workers.row_walkers;
    walk_state *const q = &h->all.walk_state;
    job_budget work = budget_grant(h->budget, MOVES_UNLIMITED, NULL);
    while ((q->score_goal == NULL || !walk_is_over(q)) &&
           enumerate_next(r->walkers, r->walker_count, &work)) {
        const int32_t i = __builtin_ctzll((uint64_t)work.used);
        activities_count(&r->row_activities, r->walkers->x, i);
        walk_note(q, r, i);
    }
    walk_save_best(q, r);
    budget_refund(h->budget, &work);
    return work.used + 1 == INT64_C(1) << h->n;
}

static bool prepare(constrained_searcher *h, int32_t threads, error *err)
{
    bool ok = row_workers_init(&h->row_workers, h->task, threads, err) &&
              NEW(h->all.weights, h->task->model->rows.count, err);
    while (ok && h->room.count < 3 * (JOB_SLOTS + 1))
        ok = points_add(&h->room, NULL, err);
    for (size_t k = 0; ok && k <= JOB_SLOTS; k++) {
        restart *const o = k < JOB_SLOTS ? &h->restarts[k] : &h->all;
        o->start = points_at(&h->room, 3 * k);
        o->walk_state.best.x = points_at(&h->room, 3 * k + 1);
        o->finds.closest = points_at(&h->room, 3 * k + 2);
    }
    if (ok)
        clear(h, &h->all,
              h->task->score_goal != NULL
                  ? goal_pool_affordable(h->task->score_goal, h->task->count, h->budget)
                  : h->task->count);
    return ok;
}

static bool conclude(constrained_searcher *h, constrained_outcome *outcome, error *err)
{
    restart *const all = &h->all;
    outcome->any_feasible = all->walk_state.best.score != INT64_MIN;
    if (outcome->any_feasible && h->task->score_goal == NULL)
        shortlist_offer(&all->seen, all->walk_state.best.x, all->walk_state.best.score);
    shortlist_sort(&all->seen);
    point_list *const found =
        h->task->score_goal != NULL ? &all->finds.met : &all->seen.kept.points;
    outcome->found = *found;
    *found = (point_list){0};
    return (!all->seen.failed || FAIL(err, "%s", all->seen.err.message)) &&
           (!all->finds.failed || FAIL(err, "%s", all->finds.err.message)) &&
           points_add(&outcome->closest,
                      all->finds.seen_any ? all->finds.closest : all->walk_state.best.x, err);
}

static void release(restart *o)
{
    points_free(&o->finds.met);
    pool_free(&o->seen.kept);
    free(o->weights);
}

static bool prepare_and_search(const constrained_task *task, search_budget *budget,
                               constrained_outcome *outcome, error *err)
{
    const int32_t n = task->model->base.n;
    const bool small = !task->local && enumeration_fits(n, budget->moves_left);
    constrained_searcher *h = NULL;
    if (!NEW(h, 1, err))
        return false;
    h->task = task;
    h->budget = budget;
    h->n = h->room.n = h->elite.points.n = n;
    h->jobs = (ordered_jobs){
        .context = h, .plan = plan, .run = run, .merge = merge, .in_flight = FIRST_IN_FLIGHT};
    h->by_count = task->score_goal == NULL && is_cardinality_model(task->model);
    h->all.seen = shortlist_start(n, task->count, task->distance);
    h->err = err;
    h->ok = prepare(h, small ? 1 : budget->threads, err) && cancel_point(size_of(task->model), err);
    if (h->ok)
        note_point(h, h->all.start);
    for (size_t k = 0; h->ok && k < task->starts->count; k++) {
        if (k > 0 && cancel_requested(size_of(task->model)))
            break;
        note_point(h, points_at(task->starts, k));
    }
    if (h->ok && small)
        outcome->exhaustive = enumerate(h);
    else if (h->ok && n > 0)
        budget_run(budget, &h->jobs);
    const bool ok = h->ok && conclude(h, outcome, err);
    for (int32_t slot = 0; slot < JOB_SLOTS; slot++)
        release(&h->restarts[slot]);
    release(&h->all);
    pool_free(&h->elite);
    points_free(&h->room);
    row_workers_free(&h->row_workers);
    free(h);
    return ok;
}

/* With no time to lay out the model, the first start is all that there is. */
static bool conclude_unsearched(const constrained_task *task, constrained_outcome *outcome,
                                error *err)
{
    const uint64_t *const first = task->starts->count > 0 ? points_at(task->starts, 0) : NULL;
    if (!points_add(&outcome->closest, first, err))
        return false;
    const uint64_t *const x = points_at(&outcome->closest, 0);
    outcome->any_feasible = task->score_goal == NULL && constrained_allows(task->model, x);
    return !outcome->any_feasible || points_add(&outcome->found, x, err);
}

bool constrained_search(const constrained_task *task, search_budget *budget,
                        constrained_outcome *outcome, error *err)
{
    const int32_t n = task->model->base.n;
    *outcome = (constrained_outcome){.found.n = n, .closest.n = n};
    cancel_scope scope;
    cancel_open(&scope, &budget->watch);
    const bool whole =
        cancel_point(size_of(task->model), err) && prepare_and_search(task, budget, outcome, err);
    if (!cancel_close(&scope, whole))
        return false;
    if (whole)
        return true;
    constrained_outcome_free(outcome);
    return conclude_unsearched(task, outcome, err);
}

void constrained_outcome_free(constrained_outcome *outcome)
{
    points_free(&outcome->found);
    points_free(&outcome->closest);
}
