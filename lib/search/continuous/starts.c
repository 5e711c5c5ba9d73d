#include "search/continuous/starts.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "search/tabu/shortlist.h"
#include "search/tabu/workers.h"

enum { MOST_UNREPAIRED = 64 };

typedef struct {
    job_budget work;
    bool first;
    int32_t ended; /* starts */
    int64_t rounded_score, scores[STARTS];
    uint64_t *points; /* the starts' ends, and then the best rounded one */
} start_batch;

typedef struct {
    const starts_task *task;
    search_budget *budget;
    relaxed_model relaxed;
    landscape land;
    workers workers;
    dca_state *states;
    ordered_jobs jobs;
    int64_t planned;
    shortlist best, rounded;
    point_list unrepaired;
    int64_t top_score;
    bool ok;
    error *err;
    start_batch batches[JOB_SLOTS];
} multistart;

static bool plan(void *context, int32_t slot)
{
    multistart *const b = context;
    start_batch *const v = &b->batches[slot];
    /* The first batch is made whatever the clock says, so that there is an answer. */
    if (b->planned > 0 && budget_is_spent(b->budget))
        return false;
    b->ok =
        b->ok && (v->points != NULL || NEW(v->points, (STARTS + 1) * b->workers.stride, b->err));
    if (!b->ok)
        return false;
    v->work = budget_grant(b->budget, STARTS, &b->jobs);
    v->first = b->planned++ == 0;
    return true;
}

static void run(void *context, int32_t slot, int32_t worker)
{
    multistart *const b = context;
    start_batch *const v = &b->batches[slot];
    const constrained_model *const m = b->task->model;
    walker *const w = &b->workers.walkers[worker];
    v->rounded_score = INT64_MIN;
    v->ended = 0;
    if (!v->first && job_is_cut(&v->work))
        return;
    cancel_scope scope;
    cancel_open(&scope, v->work.watch);
    dca_run(&b->states[worker], &b->relaxed, &b->task->plan, v->first ? b->task->warm : NULL,
            &v->work);
    while (v->ended < v->work.allowed && ((v->first && v->ended == 0) || !job_is_cut(&v->work))) {
        uint64_t *const x = v->points + (size_t)v->ended * b->workers.stride;
        dca_round(&b->states[worker], m->base.n, v->ended, x);
        walker_move_to(w, x);
        if (w->score > v->rounded_score && constrained_allows(m, x)) {
            v->rounded_score = w->score;
            bits_copy(v->points + STARTS * b->workers.stride, x, m->base.n);
        }
        if (m->rows.count == 0)
            walker_descend(w, MOVES_UNLIMITED);
        bits_copy(x, w->x, m->base.n);
        v->scores[v->ended++] = w->score;
    }
    cancel_close(&scope, true);
    v->work.used = v->ended;
}

static bool merge(void *context, int32_t slot)
{
    multistart *const b = context;
    const start_batch *const v = &b->batches[slot];
    const bool constrained = b->task->model->rows.count > 0;
    budget_refund(b->budget, &v->work);
    shortlist_offer(&b->rounded, v->points + STARTS * b->workers.stride, v->rounded_score);
    for (int32_t k = 0; b->ok && k < v->ended; k++) {
        const uint64_t *const x = v->points + (size_t)k * b->workers.stride;
        bool added = false;
        if (constrained) {
            b->ok = b->unrepaired.count >= MOST_UNREPAIRED + b->task->count ||
                    points_add_apart(&b->unrepaired, x, 1, &added, b->err);
            continue;
        }
        shortlist_offer(&b->best, x, v->scores[k]);
        if (v->scores[k] > b->top_score) {
            b->top_score = v->scores[k];
            trace_note(b->budget->trace, b->budget->moves, x);
        }
    }
    if (!constrained)
        monitor_show(&b->budget->watch, "best %.12g after %lld starts",
                     landscape_value(&b->land, b->top_score), (long long)b->budget->moves);
    return b->ok && !b->best.failed && !b->rounded.failed;
}

static bool prepare(multistart *b, int32_t threads, error *err)
{
    const working_model *const w = &b->task->model->base;
    bool ok = relaxed_build(b->task->model, &b->budget->watch, &b->relaxed, err) &&
              landscape_build(&w->function, w->n, w->sign, FIDELITY_FAST, &b->land, err) &&
              workers_init(&b->workers, &b->land, threads, err) && NEW(b->states, threads, err);
    for (int32_t k = 0; ok && k < threads; k++)
        ok = dca_init(&b->states[k], &b->relaxed, err);
    return ok;
}

static bool take_points(shortlist *list, point_list *points, error *err)
{
    shortlist_sort(list);
    *points = list->kept.points;
    free(list->kept.scores);
    return !list->failed || FAIL(err, "%s", list->err.message);
}

bool run_starts(const starts_task *task, search_budget *budget, starts_outcome *outcome, error *err)
{
    const int32_t n = task->model->base.n;
    search_budget own = *budget;
    own.threads = (int32_t)clamp64((budget->moves_left + STARTS - 1) / STARTS, 1, budget->threads);
    multistart b = {
        .task = task,
        .budget = &own,
        .jobs = {.context = &b, .plan = plan, .run = run, .merge = merge, .in_flight = JOB_SLOTS},
        .best = shortlist_start(n, task->count, 1),
        .rounded = shortlist_start(n, 1, 1),
        .unrepaired.n = n,
        .top_score = INT64_MIN,
        .err = err,
    };
    cancel_scope scope;
    cancel_open(&scope, &own.watch);
    const bool prepared = prepare(&b, own.threads, err);
    b.ok = cancel_close(&scope, prepared);
    if (prepared)
        budget_run(&own, &b.jobs);
    budget_merge(budget, &own);
    b.ok &= take_points(&b.best, &outcome->points, err);
    b.ok &= take_points(&b.rounded, &outcome->rounded, err);
    if (task->model->rows.count > 0) {
        points_free(&outcome->points);
        outcome->points = b.unrepaired;
    }
    for (int32_t k = 0; b.states != NULL && k < own.threads; k++)
        dca_free(&b.states[k]);
    for (int32_t slot = 0; slot < JOB_SLOTS; slot++)
        free(b.batches[slot].points);
    free(b.states);
    workers_free(&b.workers);
    landscape_free(&b.land);
    relaxed_free(&b.relaxed);
    return b.ok;
}
