#include "search/constrained/restarts.h"

#include "core/base/memory.h"
#include "search/constrained/clause_learning.h"
#include "search/constrained/effort.h"
#include "search/constrained/portfolio.h"
#include "search/constrained/start_points.h"

enum {
    FIRST_IN_FLIGHT = 4,
    /* More walks at once would be planned from an elite that is long out of date. */
    MOST_IN_FLIGHT = 16,
    /* The points of a goal are spread over this many walks. */
    GOAL_WALKS = 32,
};

typedef struct {
    job_budget job;
    walk_results results;
    portfolio_entry *entry; /* NULL for the clause learner */
    int64_t restart, length;
    uint64_t *start;
    row_weights *weights; /* to start with, and afterwards as the walk left them */
    bool has_weights, walked;
} walk_slot;

typedef enum { LEARNER_UNBUILT, LEARNER_IDLE, LEARNER_BUSY, LEARNER_DONE } learner_state;

typedef struct {
    row_workers *workers;
    search_budget *budget;
    walk_results *all;
    ordered_jobs jobs;
    int32_t in_flight;
    portfolio methods;
    bool memoryless; /* the only method is, so each walk is a restart */
    start_chooser starts;
    effort_tally tally;
    clause_learner learner; /* it goes on where it stopped, so it is in one job at a time */
    learner_state learning;
    bool ok;
    error *err;
    walk_slot slots[JOB_SLOTS];
} restart_loop;

static bool slot_init(walk_slot *s, const constrained_task *task, error *err)
{
    return NEW(s->weights, task->model->rows.count, err) &&
           NEW(s->start, bits_words(task->model->base.n), err) &&
           results_init(&s->results, task, err);
}

static bool is_learners_turn(const restart_loop *loop)
{
    return loop->learning <= LEARNER_IDLE && !walk_was_feasible(&loop->all->state) &&
           !loop->workers->task->local && effort_for_learner(&loop->tally) > 0;
}

static bool plan_learning(restart_loop *loop, walk_slot *s)
{
    const constrained_model *const m = loop->workers->task->model;
    const uint64_t *const nearest = loop->all->state.best.x;
    if (loop->learning == LEARNER_UNBUILT && !learner_init(&loop->learner, m, nearest, loop->err))
        return false;
    loop->learning = LEARNER_BUSY;
    s->entry = NULL;
    s->job = budget_grant(loop->budget, effort_for_learner(&loop->tally), &loop->jobs);
    bits_copy(s->start, nearest, m->base.n);
    return true;
}

static void plan_walk(restart_loop *loop, walk_slot *s)
{
    s->entry = portfolio_choose(&loop->methods);
    s->length = effort_length(&loop->tally, loop->memoryless);
    const int64_t moves = effort_for_walk(&loop->tally, &s->results, s->entry->method->pace,
                                          s->length, &loop->budget->random);
    s->job = budget_grant(loop->budget, moves, &loop->jobs);
    s->has_weights = s->entry->weights != NULL;
    if (s->has_weights)
        memcpy(s->weights, s->entry->weights,
               loop->workers->task->model->rows.count * sizeof *s->weights);
    starts_choose(&loop->starts, &loop->all->state, s->start, &s->job.random);
}

static bool plan(void *context, int32_t slot)
{
    restart_loop *const loop = context;
    const constrained_task *const task = loop->workers->task;
    if (!loop->ok || budget_is_spent(loop->budget) || walk_is_over(&loop->all->state) ||
        (task->local && loop->starts.chosen == (int64_t)task->starts->count) ||
        loop->in_flight >= MOST_IN_FLIGHT)
        return false;
    walk_slot *const s = &loop->slots[slot];
    if (s->weights == NULL)
        loop->ok = slot_init(s, task, loop->err);
    if (!loop->ok)
        return false;
    results_reset(&s->results, loop->workers,
                  1 + task->count / GOAL_WALKS + (size_t)loop->starts.stale);
    s->results.seen = shortlist_branch(&loop->all->seen);
    s->restart = loop->tally.restarts;
    s->walked = false;
    if (is_learners_turn(loop))
        loop->ok = plan_learning(loop, s);
    else
        plan_walk(loop, s);
    loop->in_flight += loop->ok;
    return loop->ok;
}

static void run_walk(const row_workers *workers, walk_slot *s, int32_t worker)
{
    const constrained_model *const m = workers->task->model;
    row_walker *const w = &workers->row_walkers[worker];
    /* Getting to the start takes flips too, and a budget must bound those as well. */
    s->job.used = min64(m->base.n / 4, s->job.allowed / 8);
    const walk_method *method = s->entry->method;
    if (method->keeps_structure && !assignment_conform(&w->assignment, s->start, &s->job.random))
        method = &flip_method;
    row_walker_move_to(w, s->start, s->has_weights ? s->weights : NULL);
    walk_note_point(&s->results.state, w);
    const walk_job walk = {w, worker, &s->results.state, &s->job, workers->move_work, s->length};
    method->walk(s->entry->data, &walk);
    memcpy(s->weights, w->rows.weights, m->rows.count * sizeof *s->weights);
}

static void run(void *context, int32_t slot, int32_t worker)
{
    restart_loop *const loop = context;
    walk_slot *const s = &loop->slots[slot];
    if (job_is_cut(&s->job))
        return;
    s->walked = true;
    if (s->entry != NULL) {
        run_walk(loop->workers, s, worker);
        return;
    }
    row_walker *const w = &loop->workers->row_walkers[worker];
    learner_run(&loop->learner, &s->job, loop->workers->move_work, s->start);
    row_walker_move_to(w, s->start, NULL);
    walk_note_point(&s->results.state, w);
}

static void end_restart(restart_loop *loop)
{
    const int64_t score = starts_best_score(&loop->starts);
    loop->tally.restarts++;
    loop->tally.hits += score != INT64_MIN && score == loop->all->state.best.score;
    starts_restart(&loop->starts);
}

static bool learn_from(restart_loop *loop, const walk_slot *s, bool met_more)
{
    const size_t rows = loop->workers->task->model->rows.count;
    if (s->entry == NULL) {
        loop->learning = loop->learner.status == LEARNING_PAUSED ? LEARNER_IDLE : LEARNER_DONE;
        loop->tally.learner_moves += max64(s->job.used, 1);
    } else {
        if (s->entry->weights == NULL && !NEW(s->entry->weights, rows, loop->err))
            return false;
        memcpy(s->entry->weights, s->weights, rows * sizeof *s->weights);
    }
    /* A walk that was planned from the elite of an earlier restart must not carry that over. */
    if (s->restart != loop->tally.restarts && !loop->memoryless && s->entry != NULL)
        return true;
    double success = 0;
    if (!starts_learn(&loop->starts, &s->results, met_more, &success, loop->err))
        return false;
    if (s->entry != NULL)
        portfolio_learn(s->entry, s->job.used, success);
    if (loop->memoryless ||
        starts_are_stale(&loop->starts, loop->tally.restarts, loop->methods.count))
        end_restart(loop);
    return true;
}

/* The score that a further point must beat to be among those wanted. */
static int64_t score_to_beat(const walk_results *all)
{
    return all->state.list != NULL ? all->seen.observer.threshold : all->state.best.score;
}

static bool merge(void *context, int32_t slot)
{
    restart_loop *const loop = context;
    const constrained_task *const task = loop->workers->task;
    walk_slot *const s = &loop->slots[slot];
    walk_results *const all = loop->all;
    budget_refund(loop->budget, &s->job);
    loop->in_flight--;
    if (!s->walked)
        return true;
    const size_t met = all->finds.met.count;
    const int64_t best = all->state.best.score, to_beat = score_to_beat(all);
    results_absorb(all, &s->results);
    loop->tally.walks++;
    loop->tally.moves += s->job.used;
    if (all->state.best.score > best)
        loop->tally.hits = 0;
    if (all->state.best.score > best || score_to_beat(all) > to_beat)
        loop->tally.moves_to_best = loop->tally.moves;
    if (loop->ok)
        loop->ok = learn_from(loop, s, all->finds.met.count > met);
    results_show(all, loop->workers->land, loop->budget);
    const bool agreed =
        task->until_agreed && task->score_goal == NULL && effort_is_enough(&loop->tally);
    return loop->ok && !all->seen.failed && !walk_is_over(&all->state) && !agreed;
}

static void loop_free(restart_loop *loop)
{
    for (int32_t slot = 0; slot < JOB_SLOTS; slot++) {
        results_free(&loop->slots[slot].results);
        free(loop->slots[slot].start);
        free(loop->slots[slot].weights);
    }
    portfolio_free(&loop->methods);
    learner_free(&loop->learner);
    starts_free(&loop->starts);
    free(loop);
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
    loop->jobs = (ordered_jobs){
        .context = loop, .plan = plan, .run = run, .merge = merge, .in_flight = FIRST_IN_FLIGHT};
    loop->starts = starts_begin(workers);
    loop->tally.allowed = budget->moves_left;
    loop->err = err;
    loop->ok = portfolio_build(workers, &loop->methods, err);
    if (loop->ok) {
        loop->memoryless = loop->methods.count == 1 && loop->methods.entries->method->memoryless;
        budget_run(budget, &loop->jobs);
        if (loop->starts.elite.points.count > 0)
            end_restart(loop);
    }
    outcome->restarts = loop->tally.restarts;
    outcome->hits = loop->tally.hits;
    const bool ok = loop->ok;
    loop_free(loop);
    return ok;
}
