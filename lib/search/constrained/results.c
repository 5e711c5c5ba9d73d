#include "search/constrained/results.h"

#include "search/tabu/workers.h"

#include <math.h>

enum {
    /* Moves without progress that end a walk. Many short walks beat a few long ones. */
    LEAST_PATIENCE = 400,
    PATIENCE_PER_VARIABLE = 3,
    MOST_PATIENCE = 100000,
};

bool results_init(walk_results *r, const constrained_task *task, error *err)
{
    const int32_t n = task->model->base.n;
    *r = (walk_results){.room.n = n, .seen = shortlist_start(n, task->count, task->distance)};
    r->seen.kept.points.encoding = task->encoding;
    for (int32_t k = 0; k < 2; k++)
        if (!points_add(&r->room, NULL, err))
            return false;
    return true;
}

void results_free(walk_results *r)
{
    points_free(&r->finds.met);
    pool_free(&r->seen.kept);
    points_free(&r->room);
}

static int64_t score_to_stop_at(const row_workers *w)
{
    const constrained_task *const task = w->task;
    if (task->count > 1)
        return INT64_MAX;
    const int64_t wished =
        isnan(task->stop_at) ? INT64_MAX : landscape_score_for(w->land, task->stop_at);
    return min64(wished, w->score_bound);
}

void results_reset(walk_results *r, const row_workers *w, size_t wanted)
{
    const constrained_task *const task = w->task;
    const int32_t n = r->room.n;
    points_free(&r->finds.met);
    r->finds = (goal_pool){.met = {.n = n, .encoding = task->encoding},
                           .distance = task->distance,
                           .wanted = wanted,
                           .closest = points_at(&r->room, 1)};
    r->state = (walk_state){
        .goal = task->score_goal,
        .finds = &r->finds,
        .list = task->score_goal == NULL && task->count > 1 ? &r->seen : NULL,
        .stop_at = score_to_stop_at(w),
        .patience = LEAST_PATIENCE + min64(PATIENCE_PER_VARIABLE * (int64_t)n, MOST_PATIENCE),
        .best = {points_at(&r->room, 0), INT64_MIN},
        .excess = INFINITY,
    };
}

void results_absorb(walk_results *all, walk_results *part)
{
    walk_state *const kept = &all->state;
    const walk_state *const walk = &part->state;
    if (walk->best.score > kept->best.score ||
        (!walk_was_feasible(kept) && walk->excess < kept->excess)) {
        kept->best.score = walk->best.score;
        kept->excess = walk->excess;
        bits_copy(kept->best.x, walk->best.x, all->room.n);
    }
    shortlist_absorb(&all->seen, &part->seen);
    goal_pool_absorb(&all->finds, kept->goal, &part->finds);
}

void results_show(const walk_results *all, const landscape *land, const search_budget *budget)
{
    if (!walk_was_feasible(&all->state))
        monitor_show(&budget->watch, "nothing feasible after %.3g moves", (double)budget->moves);
    else if (all->state.goal != NULL)
        goal_pool_show(&all->finds, budget);
    else
        show_best(budget, land, all->state.best.score, all->state.best.x);
}

bool results_conclude(walk_results *all, constrained_outcome *outcome, error *err)
{
    const walk_state *const state = &all->state;
    outcome->any_feasible = walk_was_feasible(state);
    if (outcome->any_feasible && state->goal == NULL)
        shortlist_offer(&all->seen, state->best.x, state->best.score);
    shortlist_sort(&all->seen);
    point_list *const found = state->goal != NULL ? &all->finds.met : &all->seen.kept.points;
    outcome->found = *found;
    *found = (point_list){0};
    if (all->seen.failed || all->finds.failed) {
        *err = all->seen.failed ? all->seen.err : all->finds.err;
        return false;
    }
    return points_add(&outcome->closest, all->finds.seen_any ? all->finds.closest : state->best.x,
                      err);
}
