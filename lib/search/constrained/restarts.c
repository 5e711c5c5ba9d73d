#include "search/constrained/restarts.h"

#include "core/base/memory.h"
#include "search/constrained/portfolio.h"
#include "search/constrained/start_points.h"

enum {
    FIRST_IN_FLIGHT = 4,
    /* More walks at once would be planned from an elite that is long out of date. */
    MOST_IN_FLIGHT = 16,
    /* The points of a goal are spread over this many walks. */
    GOAL_WALKS = 32,
    /* So many restarts must agree, and the search must have gone on so many times as long as it
     * took to reach their score, and for at least one in so many of its moves. */
    AGREEING_RESTARTS = 3,
    CONFIRMATION = 3,
    LEAST_EFFORT_ONE_IN = 16,
};

typedef struct {
    job_budget job;
    walk_results results;
    int32_t method;
    int64_t restart, length;
    uint64_t *start;
    row_weights *weights; /* to start with, and afterwards as the walk left them */
    bool has_weights, walked;
} walk_slot;

typedef struct {
    row_workers *workers;
    search_budget *budget;
    walk_results *all;
    constrained_outcome *outcome;
    ordered_jobs jobs;
    portfolio methods;
    start_chooser starts;
    row_weights *weights; /* as the latest walk left them */
    bool has_weights;
    bool memoryless; /* the only method is, so each walk is a restart */
    int64_t merged;
    int64_t moves_allowed, moves_made, moves_to_best;
    bool ok;
    error *err;
    walk_slot slots[JOB_SLOTS];
} restart_loop;

/* Short walks suit some models and long ones others. Restarts take the lengths in turn, or walks
 * that are restarts of their own grow steadily. */
static int64_t length_of_walk(const restart_loop *loop)
{
    enum { LENGTHS = 4, GROWTH = 4, WALKS_PER_DOUBLING = 2, MOST_DOUBLINGS = 12 };
    if (loop->memoryless)
        return INT64_C(1) << min64(loop->starts.chosen / WALKS_PER_DOUBLING, MOST_DOUBLINGS);
    int64_t length = 1;
    for (int64_t k = loop->starts.restart % LENGTHS; k > 0; k--)
        length *= GROWTH;
    return length;
}

/* Room to cross the model a few times and to collect the points, while one walk that keeps making
 * progress cannot take the whole budget. */
static int64_t moves_for_walk(const walk_slot *s, const walk_method *method)
{
    const walk_results *const r = &s->results;
    const int64_t stretch = method->grows ? 8 * s->length : 1;
    return 8 * stretch * (r->state.patience + r->room.n) + 64 * (int64_t)r->finds.wanted;
}

static bool slot_init(walk_slot *s, const constrained_task *task, error *err)
{
    return NEW(s->weights, task->model->rows.count, err) &&
           NEW(s->start, bits_words(task->model->base.n), err) &&
           results_init(&s->results, task, err);
}

static bool plan(void *context, int32_t slot)
{
    restart_loop *const loop = context;
    const constrained_task *const task = loop->workers->task;
    if (!loop->ok || budget_is_spent(loop->budget) || walk_is_over(&loop->all->state) ||
        (task->local && loop->starts.chosen == (int64_t)task->starts->count) ||
        loop->starts.chosen - loop->merged >= MOST_IN_FLIGHT)
        return false;
    walk_slot *const s = &loop->slots[slot];
    if (s->weights == NULL)
        loop->ok = slot_init(s, task, loop->err);
    if (!loop->ok)
        return false;
    results_reset(&s->results, loop->workers,
                  1 + task->count / GOAL_WALKS + (size_t)loop->starts.stale);
    s->results.seen = shortlist_branch(&loop->all->seen);
    s->method = portfolio_choose(&loop->methods);
    s->restart = loop->starts.restart;
    s->length = length_of_walk(loop);
    s->job = budget_grant(loop->budget, moves_for_walk(s, loop->methods.entries[s->method].method),
                          &loop->jobs);
    s->walked = false;
    s->has_weights = loop->has_weights;
    memcpy(s->weights, loop->weights, task->model->rows.count * sizeof *s->weights);
    starts_choose(&loop->starts, &loop->all->state, s->start, &s->job.random);
    return true;
}

static void run(void *context, int32_t slot, int32_t worker)
{
    restart_loop *const loop = context;
    const constrained_model *const m = loop->workers->task->model;
    walk_slot *const s = &loop->slots[slot];
    row_walker *const w = &loop->workers->row_walkers[worker];
    const portfolio_entry *const entry = &loop->methods.entries[s->method];
    if (job_is_cut(&s->job))
        return;
    /* Getting to the start takes flips too, and a budget must bound those as well. */
    s->job.used = min64(m->base.n / 4, s->job.allowed / 8);
    const bool conforms = assignment_conform(&w->assignment, s->start, &s->job.random);
    row_walker_move_to(w, s->start, s->has_weights ? s->weights : NULL);
    walk_note_point(&s->results.state, w);
    const walk_job walk = {w, worker, &s->results.state, &s->job, s->length};
    if (conforms)
        entry->method->walk(entry->data, &walk);
    else
        flip_method.walk(NULL, &walk);
    memcpy(s->weights, w->rows.weights, m->rows.count * sizeof *s->weights);
    s->walked = true;
}

static void end_restart(restart_loop *loop)
{
    const int64_t score = starts_best_score(&loop->starts);
    loop->outcome->restarts++;
    loop->outcome->hits += score != INT64_MIN && score == loop->all->state.best.score;
    starts_restart(&loop->starts);
}

/* A walk that was planned from the elite of an earlier restart must not carry that over. */
static bool learn(restart_loop *loop, const walk_slot *s, bool met_more)
{
    if (s->restart != loop->starts.restart && !loop->memoryless)
        return true;
    double success = 0;
    if (!starts_learn(&loop->starts, &s->results, met_more, &success, loop->err))
        return false;
    portfolio_learn(&loop->methods, s->method, s->job.used, success);
    if (loop->memoryless || starts_are_stale(&loop->starts))
        end_restart(loop);
    return true;
}

static bool restarts_agree(const restart_loop *loop)
{
    const constrained_task *const task = loop->workers->task;
    return task->until_agreed && task->score_goal == NULL &&
           loop->outcome->hits >= AGREEING_RESTARTS &&
           loop->moves_made >= CONFIRMATION * loop->moves_to_best &&
           loop->moves_made >= loop->moves_allowed / LEAST_EFFORT_ONE_IN;
}

/* The score that a further point must beat to be among those wanted. */
static int64_t score_to_beat(const walk_results *all)
{
    return all->state.list != NULL ? all->seen.observer.threshold : all->state.best.score;
}

static bool merge(void *context, int32_t slot)
{
    restart_loop *const loop = context;
    walk_slot *const s = &loop->slots[slot];
    walk_results *const all = loop->all;
    budget_refund(loop->budget, &s->job);
    loop->merged++;
    if (!s->walked)
        return true;
    const size_t met = all->finds.met.count;
    const int64_t best = all->state.best.score, to_beat = score_to_beat(all);
    results_absorb(all, &s->results);
    loop->moves_made += s->job.used;
    if (all->state.best.score > best)
        loop->outcome->hits = 0;
    if (all->state.best.score > best || score_to_beat(all) > to_beat)
        loop->moves_to_best = loop->moves_made;
    memcpy(loop->weights, s->weights, loop->workers->task->model->rows.count * sizeof *s->weights);
    loop->has_weights = true;
    if (loop->ok)
        loop->ok = learn(loop, s, all->finds.met.count > met);
    results_show(all, loop->workers->land, loop->budget);
    return loop->ok && !all->seen.failed && !walk_is_over(&all->state) && !restarts_agree(loop);
}

bool run_restarts(row_workers *workers, search_budget *budget, walk_results *all,
                  constrained_outcome *outcome, error *err)
{
    restart_loop *loop = NULL;
    if (!NEW(loop, 1, err))
        return false;
    loop->workers = workers;
    loop->budget = budget;
    loop->all = all;
    loop->outcome = outcome;
    loop->jobs = (ordered_jobs){
        .context = loop, .plan = plan, .run = run, .merge = merge, .in_flight = FIRST_IN_FLIGHT};
    loop->starts = starts_begin(workers);
    loop->moves_allowed = budget->moves_left;
    loop->err = err;
    loop->ok = NEW(loop->weights, workers->task->model->rows.count, err) &&
               portfolio_build(workers, &loop->methods, err);
    if (loop->ok) {
        loop->memoryless = loop->methods.count == 1 && loop->methods.entries->method->memoryless;
        budget_run(budget, &loop->jobs);
        if (loop->starts.elite.points.count > 0)
            end_restart(loop);
    }
    const bool ok = loop->ok;
    for (int32_t slot = 0; slot < JOB_SLOTS; slot++) {
        results_free(&loop->slots[slot].results);
        free(loop->slots[slot].start);
        free(loop->slots[slot].weights);
    }
    portfolio_free(&loop->methods);
    starts_free(&loop->starts);
    free(loop->weights);
    free(loop);
    return ok;
}
