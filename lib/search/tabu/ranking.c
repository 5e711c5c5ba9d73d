#include "search/tabu/ranking.h"

#include "core/base/cancel.h"
#include "search/tabu/enumerate.h"
#include "search/tabu/perturb.h"
#include "search/tabu/shortlist.h"
#include "search/tabu/workers.h"

#include <stdlib.h>

enum { FIRST_IN_FLIGHT = 4 };

/* The rest of the budget is for the neighbours of what the walks find. */
#define WALKS_FRACTION 0.9

typedef struct {
    job_budget work;
    scored_point point;
    shortlist seen;
} neighbourhood_job;

typedef struct {
    const landscape *land;
    const rank_task *task;
    search_budget *budget;
    ordered_jobs jobs;
    workers workers;
    shortlist best;
    neighbourhood_job slots[JOB_SLOTS];
} ranking;

/* Short walks stay near their parent, where the next best points are. */
static int64_t walk_moves(int64_t n)
{
    return 4 * n + 500;
}

static int64_t walk_patience(int64_t n)
{
    return n / 2 + 100;
}

static bool plan(void *context, int32_t slot)
{
    ranking *const r = context;
    if (budget_is_spent(r->budget))
        return false;
    neighbourhood_job *const job = &r->slots[slot];
    const point_list *const members = &r->best.kept.points;
    job->work = budget_grant(r->budget, walk_moves(r->land->n), &r->jobs);
    job->point.x = workers_point(&r->workers, slot);
    const int32_t parent = rng_below(&job->work.random, (int32_t)members->count);
    bits_copy(job->point.x, points_at(members, (size_t)parent), members->n);
    job->seen = shortlist_branch(&r->best);
    return true;
}

static void run(void *context, int32_t slot, int32_t worker)
{
    ranking *const r = context;
    neighbourhood_job *const job = &r->slots[slot];
    walker *const w = &r->workers.walkers[worker];
    const int32_t distance = job->seen.distance;
    if (job_is_cut(&job->work))
        return;
    walker_move_to(w, job->point.x);
    tabu_plan walk = {.patience = walk_patience(w->land->n), .stop_at = INT64_MAX};
    walk.locked = perturb(w, distance, &job->work);
    if (distance <= 1) {
        perturb_release(w);
        walk.locked = 0;
        walk.observer = &job->seen.observer;
    }
    tabu_improve(w, &walk, &job->work, &job->point);
    perturb_release(w);
    shortlist_offer(&job->seen, job->point.x, job->point.score);
}

static bool merge(void *context, int32_t slot)
{
    ranking *const r = context;
    neighbourhood_job *const job = &r->slots[slot];
    budget_refund(r->budget, &job->work);
    shortlist_absorb(&r->best, &job->seen);
    if (!r->best.failed)
        show_best(r->budget, r->land, r->best.kept.scores[0], points_at(&r->best.kept.points, 0));
    return !r->best.failed;
}

static void offer_neighbours(shortlist *list, const walker *w, uint64_t *x, const monitor *watch)
{
    bits_copy(x, w->x, w->land->n);
    for (int32_t i = 0; i < w->land->n && (i % 1024 != 1023 || !monitor_expired(watch)); i++) {
        bits_flip(x, i);
        shortlist_offer(list, x, w->score + walker_gain(w, i));
        bits_flip(x, i);
    }
}

/* Most of the next best points are one flip from a better one, where a walk may never step. Each
 * point whose neighbours are looked at costs a move. */
static void close_over_neighbours(ranking *r)
{
    shortlist *const list = &r->best;
    walker *const w = &r->workers.walkers[0];
    point_list done = {.n = r->land->n};
    job_budget work = budget_grant(r->budget, MOVES_UNLIMITED, NULL);
    for (int64_t before = -1; before < work.used;) {
        before = work.used;
        shortlist_sort(list);
        for (size_t k = 0; k < list->kept.points.count && k < list->count; k++) {
            if (list->failed || job_moves_left(&work) <= 0 || job_is_cut(&work))
                break;
            bool is_new = false;
            const uint64_t *const x = points_at(&list->kept.points, k);
            list->failed = !points_add_apart(&done, x, 1, &is_new, &list->err);
            if (!is_new)
                continue;
            work.used++;
            walker_move_to(w, x);
            offer_neighbours(list, w, workers_point(&r->workers, JOB_SLOTS), work.watch);
        }
    }
    budget_refund(r->budget, &work);
    points_free(&done);
}

static void explore(ranking *r)
{
    search_budget *const whole = r->budget;
    const bool adjacent = r->best.distance <= 1;
    if (adjacent)
        close_over_neighbours(r);
    search_budget part = budget_split(whole, adjacent ? WALKS_FRACTION : 1);
    r->budget = &part;
    if (!r->best.failed)
        budget_run(&part, &r->jobs);
    budget_merge(whole, &part);
    r->budget = whole;
    if (adjacent)
        close_over_neighbours(r);
    for (int32_t slot = 0; slot < JOB_SLOTS; slot++)
        pool_free(&r->slots[slot].seen.kept);
}

static void walk_alone(ranking *r, const point_list *starts)
{
    walker *const w = &r->workers.walkers[0];
    const rank_task *const task = r->task;
    job_budget work = budget_grant(r->budget, MOVES_UNLIMITED, NULL);
    if (starts->count > 0)
        walker_move_to(w, points_at(starts, 0));
    shortlist_offer(&r->best, w->x, w->score);
    if (task->method == RANK_TEXTBOOK) {
        const tabu_plan walk = {MOVES_UNLIMITED, task->stop_at, 0, true, &r->best.observer};
        scored_point best = {workers_point(&r->workers, JOB_SLOTS), 0};
        tabu_improve(w, &walk, &work, &best);
    } else {
        while (enumerate_next(w, 1, &work))
            shortlist_offer(&r->best, w->x, w->score);
    }
    budget_refund(r->budget, &work);
}

bool rank_points(const landscape *land, const rank_task *task, search_budget *budget,
                 point_list *points, error *err)
{
    assert(task->method != RANK_NEARBY || points->count > 0);
    ranking r = {
        .land = land,
        .task = task,
        .budget = budget,
        .jobs =
            {.context = &r, .plan = plan, .run = run, .merge = merge, .in_flight = FIRST_IN_FLIGHT},
        .best = shortlist_start(land->n, task->count, task->distance),
    };
    r.best.kept.points.encoding = task->encoding;
    r.best.failed = !workers_init(&r.workers, land,
                                  task->method == RANK_NEARBY ? budget->threads : 1, &r.best.err);
    for (size_t k = 0; !r.best.failed && k < points->count; k++) {
        if (k > 0 && cancel_requested(land->pairs + (size_t)land->n))
            break;
        walker_move_to(&r.workers.walkers[0], points_at(points, k));
        shortlist_offer(&r.best, r.workers.walkers[0].x, r.workers.walkers[0].score);
    }
    if (!r.best.failed && task->method == RANK_NEARBY)
        explore(&r);
    else if (!r.best.failed)
        walk_alone(&r, points);
    shortlist_sort(&r.best);
    workers_free(&r.workers);
    if (!r.best.failed) {
        const point_list starts = *points;
        *points = r.best.kept.points;
        r.best.kept.points = starts;
    }
    pool_free(&r.best.kept);
    return !r.best.failed || FAIL(err, "%s", r.best.err.message);
}
