#include "search/tabu/ranking.h"

#include "core/base/cancel.h"
#include "search/tabu/enumerate.h"
#include "search/tabu/perturb.h"
#include "search/tabu/shortlist.h"
#include "search/tabu/workers.h"

#include <stdlib.h>

enum { LEAD = 4 };

typedef struct {
    stint work;
    scored_point point;
    shortlist seen;
} excursion;

typedef struct {
    const landscape *land;
    const rank_task *task;
    effort *effort;
    relay jobs;
    crew crew;
    shortlist best;
    excursion excursions[RELAY_SLOTS];
} ranking;

static bool plan(void *context, int32_t slot)
{
    ranking *const r = context;
    if (effort_is_spent(r->effort))
        return false;
    excursion *const job = &r->excursions[slot];
    const point_list *const members = &r->best.kept.points;
    job->work = effort_grant(r->effort, 4 * (int64_t)r->land->n + 500, &r->jobs);
    job->point.x = crew_point(&r->crew, slot);
    const int32_t parent = rng_below(&job->work.random, (int32_t)members->count);
    bits_copy(job->point.x, points_at(members, (size_t)parent), members->n);
    job->seen = shortlist_branch(&r->best);
    return true;
}

static void run(void *context, int32_t slot, int32_t worker)
{
    ranking *const r = context;
    excursion *const job = &r->excursions[slot];
    walker *const w = &r->crew.walkers[worker];
    const int32_t distance = job->seen.distance;
    if (stint_is_cut(&job->work))
        return;
    walker_move_to(w, job->point.x);
    tabu_plan walk = {.patience = w->land->n / 2 + 100, .stop_at = INT64_MAX};
    walk.locked = escape(w, distance, &job->work);
    if (distance <= 1) {
        escape_release(w);
        walk.locked = 0;
        walk.observer = &job->seen.observer;
    }
    tabu_improve(w, &walk, &job->work, &job->point);
    escape_release(w);
    shortlist_offer(&job->seen, job->point.x, job->point.score);
}

static bool merge(void *context, int32_t slot)
{
    ranking *const r = context;
    excursion *const job = &r->excursions[slot];
    effort_settle(r->effort, &job->work);
    shortlist_absorb(&r->best, &job->seen);
    if (!r->best.failed)
        show_best(r->effort, r->land, r->best.kept.scores[0], points_at(&r->best.kept.points, 0));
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
    walker *const w = &r->crew.walkers[0];
    point_list done = {.n = r->land->n};
    stint work = effort_grant(r->effort, MOVES_UNLIMITED, NULL);
    for (int64_t before = -1; before < work.used;) {
        before = work.used;
        shortlist_sort(list);
        for (size_t k = 0; k < list->kept.points.count && k < list->count; k++) {
            if (list->failed || stint_left(&work) <= 0 || stint_is_cut(&work))
                break;
            bool is_new = false;
            const uint64_t *const x = points_at(&list->kept.points, k);
            list->failed = !points_add_apart(&done, x, 1, &is_new, &list->err);
            if (!is_new)
                continue;
            work.used++;
            walker_move_to(w, x);
            offer_neighbours(list, w, crew_point(&r->crew, RELAY_SLOTS), work.watch);
        }
    }
    effort_settle(r->effort, &work);
    points_free(&done);
}

static void explore(ranking *r)
{
    effort *const whole = r->effort;
    const bool adjacent = r->best.distance <= 1;
    if (adjacent)
        close_over_neighbours(r);
    effort part = effort_split(whole, adjacent ? 0.9 : 1);
    r->effort = &part;
    if (!r->best.failed)
        effort_run(&part, &r->jobs);
    effort_rejoin(whole, &part);
    r->effort = whole;
    if (adjacent)
        close_over_neighbours(r);
    for (int32_t slot = 0; slot < RELAY_SLOTS; slot++)
        pool_free(&r->excursions[slot].seen.kept);
}

static void walk_alone(ranking *r, const point_list *starts)
{
    walker *const w = &r->crew.walkers[0];
    const rank_task *const task = r->task;
    stint work = effort_grant(r->effort, MOVES_UNLIMITED, NULL);
    if (starts->count > 0)
        walker_move_to(w, points_at(starts, 0));
    shortlist_offer(&r->best, w->x, w->score);
    if (task->method == RANK_TEXTBOOK) {
        const tabu_plan walk = {MOVES_UNLIMITED, task->stop_at, 0, true, &r->best.observer};
        scored_point best = {crew_point(&r->crew, RELAY_SLOTS), 0};
        tabu_improve(w, &walk, &work, &best);
    } else {
        while (enumerate_next(w, 1, &work))
            shortlist_offer(&r->best, w->x, w->score);
    }
    effort_settle(r->effort, &work);
}

bool rank_points(const landscape *land, const rank_task *task, effort *e, point_list *points,
                 error *err)
{
    ranking r = {
        .land = land,
        .task = task,
        .effort = e,
        .jobs = {.context = &r, .plan = plan, .run = run, .merge = merge, .lead = LEAD},
        .best = shortlist_start(land->n, task->count, task->distance),
    };
    r.best.failed =
        !crew_hire(&r.crew, land, task->method == RANK_NEARBY ? e->threads : 1, &r.best.err);
    for (size_t k = 0; !r.best.failed && k < points->count; k++) {
        if (k > 0 && cancel_requested(land->pairs + (size_t)land->n))
            break;
        walker_move_to(&r.crew.walkers[0], points_at(points, k));
        shortlist_offer(&r.best, r.crew.walkers[0].x, r.crew.walkers[0].score);
    }
    if (!r.best.failed && task->method == RANK_NEARBY)
        explore(&r);
    else if (!r.best.failed)
        walk_alone(&r, points);
    shortlist_sort(&r.best);
    crew_free(&r.crew);
    if (!r.best.failed) {
        const point_list starts = *points;
        *points = r.best.kept.points;
        r.best.kept.points = starts;
    }
    pool_free(&r.best.kept);
    return !r.best.failed || FAIL(err, "%s", r.best.err.message);
}
