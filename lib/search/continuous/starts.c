#include "search/continuous/starts.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "search/tabu/shortlist.h"
#include "search/tabu/workers.h"

enum { MOST_UNREPAIRED = 64 };

typedef struct {
    stint work;
    bool first;
    int32_t ended; /* starts */
    int64_t rounded_score, scores[STARTS];
    uint64_t *points; /* the starts' ends, and then the best rounded one */
} volley;

typedef struct {
    const starts_task *task;
    effort *effort;
    relaxed_model relaxed;
    landscape land;
    crew crew;
    dca_state *states;
    relay jobs;
    int64_t planned;
    shortlist best, rounded;
    point_list unrepaired;
    int64_t top_score;
    bool ok;
    error *err;
    volley volleys[RELAY_SLOTS];
} battery;

static bool plan(void *context, int32_t slot)
{
    battery *const b = context;
    volley *const v = &b->volleys[slot];
    /* The first volley is made whatever the clock says, so that there is an answer. */
    if (b->planned > 0 && effort_is_spent(b->effort))
        return false;
    b->ok = b->ok && (v->points != NULL || NEW(v->points, (STARTS + 1) * b->crew.stride, b->err));
    if (!b->ok)
        return false;
    v->work = effort_grant(b->effort, STARTS, &b->jobs);
    v->first = b->planned++ == 0;
    return true;
}

static void run(void *context, int32_t slot, int32_t worker)
{
    battery *const b = context;
    volley *const v = &b->volleys[slot];
    const factored_model *const m = b->task->model;
    walker *const w = &b->crew.walkers[worker];
    v->rounded_score = INT64_MIN;
    v->ended = 0;
    if (!v->first && stint_is_cut(&v->work))
        return;
    cancel_scope scope;
    cancel_open(&scope, v->work.watch);
    dca_run(&b->states[worker], &b->relaxed, &b->task->plan, v->first ? b->task->warm : NULL,
            &v->work);
    while (v->ended < v->work.allowed && ((v->first && v->ended == 0) || !stint_is_cut(&v->work))) {
        uint64_t *const x = v->points + (size_t)v->ended * b->crew.stride;
        dca_round(&b->states[worker], m->base.n, v->ended, x);
        walker_move_to(w, x);
        if (w->score > v->rounded_score && factored_allows(m, x)) {
            v->rounded_score = w->score;
            bits_copy(v->points + STARTS * b->crew.stride, x, m->base.n);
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
    battery *const b = context;
    const volley *const v = &b->volleys[slot];
    const bool constrained = b->task->model->rows.count > 0;
    effort_settle(b->effort, &v->work);
    shortlist_offer(&b->rounded, v->points + STARTS * b->crew.stride, v->rounded_score);
    for (int32_t k = 0; b->ok && k < v->ended; k++) {
        const uint64_t *const x = v->points + (size_t)k * b->crew.stride;
        bool added = false;
        if (constrained) {
            b->ok = b->unrepaired.count >= MOST_UNREPAIRED + b->task->count ||
                    points_add_apart(&b->unrepaired, x, 1, &added, b->err);
            continue;
        }
        shortlist_offer(&b->best, x, v->scores[k]);
        if (v->scores[k] > b->top_score) {
            b->top_score = v->scores[k];
            trace_note(b->effort->trace, b->effort->moves, x);
        }
    }
    if (!constrained)
        monitor_show(&b->effort->watch, "best %.12g after %lld starts",
                     landscape_value(&b->land, b->top_score), (long long)b->effort->moves);
    return b->ok && !b->best.failed && !b->rounded.failed;
}

static bool equip(battery *b, int32_t threads, error *err)
{
    const working_model *const w = &b->task->model->base;
    bool ok = relaxed_build(b->task->model, &b->effort->watch, &b->relaxed, err) &&
              landscape_build(&w->function, w->n, w->sign, FIDELITY_FAST, &b->land, err) &&
              crew_hire(&b->crew, &b->land, threads, err) && NEW(b->states, threads, err);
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

bool run_starts(const starts_task *task, effort *e, starts_outcome *outcome, error *err)
{
    const int32_t n = task->model->base.n;
    effort own = *e;
    own.threads = (int32_t)clamp64((e->budget + STARTS - 1) / STARTS, 1, e->threads);
    battery b = {
        .task = task,
        .effort = &own,
        .jobs = {.context = &b, .plan = plan, .run = run, .merge = merge, .lead = RELAY_SLOTS},
        .best = shortlist_start(n, task->count, 1),
        .rounded = shortlist_start(n, 1, 1),
        .unrepaired.n = n,
        .top_score = INT64_MIN,
        .err = err,
    };
    cancel_scope scope;
    cancel_open(&scope, &own.watch);
    const bool equipped = equip(&b, own.threads, err);
    b.ok = cancel_close(&scope, equipped);
    if (equipped)
        effort_run(&own, &b.jobs);
    effort_rejoin(e, &own);
    b.ok &= take_points(&b.best, &outcome->points, err);
    b.ok &= take_points(&b.rounded, &outcome->rounded, err);
    if (task->model->rows.count > 0) {
        points_free(&outcome->points);
        outcome->points = b.unrepaired;
    }
    for (int32_t k = 0; b.states != NULL && k < own.threads; k++)
        dca_free(&b.states[k]);
    for (int32_t slot = 0; slot < RELAY_SLOTS; slot++)
        free(b.volleys[slot].points);
    free(b.states);
    crew_free(&b.crew);
    landscape_free(&b.land);
    relaxed_free(&b.relaxed);
    return b.ok;
}
