#include "search/constrained/restarts.h"

#include "core/base/memory.h"
#include "search/constrained/start_points.h"

enum {
    FIRST_IN_FLIGHT = 4,
    /* The points of a goal are spread over this many walks. */
    GOAL_WALKS = 32,
};

typedef struct {
    job_budget job;
    walk_results results;
    uint64_t *start;
    row_weights *weights; /* to start with, and afterwards as the walk left them */
    bool has_weights, walked;
} restart;

typedef struct {
    row_workers *workers;
    search_budget *budget;
    walk_results *all;
    ordered_jobs jobs;
    start_chooser starts;
    row_weights *weights; /* as the latest walk left them */
    bool has_weights, by_cardinality;
    bool ok;
    error *err;
    restart slots[JOB_SLOTS];
} restart_loop;

/* Room to cross the model a few times and to collect the points, while one walk that keeps making
 * progress cannot take the whole budget. */
static int64_t moves_for_walk(const walk_results *walk)
{
    return 8 * (walk->state.patience + walk->room.n) + 64 * (int64_t)walk->finds.wanted;
}

static bool restart_init(restart *r, const constrained_task *task, error *err)
{
    return NEW(r->weights, task->model->rows.count, err) &&
           NEW(r->start, bits_words(task->model->base.n), err) &&
           results_init(&r->results, task, err);
}

static bool plan(void *context, int32_t slot)
{
    restart_loop *const loop = context;
    const constrained_task *const task = loop->workers->task;
    if (!loop->ok || budget_is_spent(loop->budget) || walk_is_over(&loop->all->state) ||
        (task->local && loop->starts.chosen == (int64_t)task->starts->count))
        return false;
    restart *const r = &loop->slots[slot];
    if (r->weights == NULL)
        loop->ok = restart_init(r, task, loop->err);
    if (!loop->ok)
        return false;
    results_reset(&r->results, loop->workers,
                  1 + task->count / GOAL_WALKS + (size_t)loop->starts.stale);
    r->results.seen = shortlist_branch(&loop->all->seen);
    r->job = budget_grant(loop->budget, moves_for_walk(&r->results), &loop->jobs);
    r->walked = false;
    r->has_weights = loop->has_weights;
    memcpy(r->weights, loop->weights, task->model->rows.count * sizeof *r->weights);
    starts_choose(&loop->starts, loop->all->state.best.x, r->start, &r->job.random);
    return true;
}

static void run(void *context, int32_t slot, int32_t worker)
{
    restart_loop *const loop = context;
    const constrained_model *const m = loop->workers->task->model;
    restart *const r = &loop->slots[slot];
    row_walker *const w = &loop->workers->row_walkers[worker];
    if (job_is_cut(&r->job))
        return;
    /* Getting to the start takes flips too, and a budget must bound those as well. */
    r->job.used = min64(m->base.n / 4, r->job.allowed / 8);
    row_walker_move_to(w, r->start, r->has_weights ? r->weights : NULL);
    walk_note(&r->results.state, w, -1);
    if (loop->by_cardinality)
        walk_with_cardinality(w, &r->results.state, &r->job);
    else
        walk_with_penalties(w, &r->results.state, &r->job);
    memcpy(r->weights, w->rows.weights, m->rows.count * sizeof *r->weights);
    r->walked = true;
}

static bool merge(void *context, int32_t slot)
{
    restart_loop *const loop = context;
    restart *const r = &loop->slots[slot];
    walk_results *const all = loop->all;
    budget_refund(loop->budget, &r->job);
    if (!r->walked)
        return true;
    const size_t met = all->finds.met.count;
    results_absorb(all, &r->results);
    memcpy(loop->weights, r->weights, loop->workers->task->model->rows.count * sizeof *r->weights);
    loop->has_weights = true;
    if (loop->ok)
        loop->ok = starts_learn(&loop->starts, &r->results, all->finds.met.count > met, loop->err);
    results_show(all, loop->workers->land, loop->budget);
    return loop->ok && !all->seen.failed && !walk_is_over(&all->state);
}

bool run_restarts(row_workers *workers, search_budget *budget, walk_results *all, error *err)
{
    const constrained_task *const task = workers->task;
    restart_loop *loop = NULL;
    if (!NEW(loop, 1, err))
        return false;
    loop->workers = workers;
    loop->budget = budget;
    loop->all = all;
    loop->jobs = (ordered_jobs){
        .context = loop, .plan = plan, .run = run, .merge = merge, .in_flight = FIRST_IN_FLIGHT};
    loop->starts = starts_begin(workers);
    loop->by_cardinality = task->score_goal == NULL && is_cardinality_model(task->model);
    loop->err = err;
    loop->ok = NEW(loop->weights, task->model->rows.count, err);
    if (loop->ok)
        budget_run(budget, &loop->jobs);
    const bool ok = loop->ok;
    for (int32_t slot = 0; slot < JOB_SLOTS; slot++) {
        results_free(&loop->slots[slot].results);
        free(loop->slots[slot].start);
        free(loop->slots[slot].weights);
    }
    starts_free(&loop->starts);
    free(loop->weights);
    free(loop);
    return ok;
}
