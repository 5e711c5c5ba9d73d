#include "search/anneal/population.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "search/anneal/cooling.h"
#include "search/anneal/partition_crossover.h"
#include "search/tabu/tabu.h"
#include "search/tabu/workers.h"

#include <math.h>

enum {
    /* With fewer sweeps than this, a greedy descent does better than an anneal. */
    LEAST_SWEEPS = 8,
    /* Splicing and the final descent take about as long as this many sweeps. */
    FINISH_SWEEPS = 120,
    /* Long runs come in pairs, so that two threads have work, and get no longer than this. */
    LONG_RUNS = 2,
    LONGEST_SWEEPS = 200000,
    /* A short run has one in so many of the sweeps, within these limits. */
    SHORT_ONE_IN = 80,
    SHORTEST_SWEEPS = 50,
    LONGEST_SHORT_SWEEPS = 1000,
    /* With a score to stop at, the effort comes in growing rounds, to find an easy one early. */
    FIRST_ROUND_SWEEPS = 200,
    ROUND_GROWTH = 3,
    /* A tabu walk finishes each run, with at most this share of its moves. */
    POLISH_SHARE = 500,
    /* Splicing costs some sweeps for each donor, so it stops after so many in a row give nothing.
     */
    DONORS_IN_VAIN = 10,
};

/* What short and long runs each get to show which serves this model better. */
#define CONTEST_SHARE 0.1
/* How warm a run is that starts from a given point, as a share of the way from cold to hot. */
#define REHEAT 0.35
/* In row norms, the strongest pair that splicing may cut through. It varies from donor to donor. */
#define WEAK 0.15

typedef struct {
    stint work;
    cooling plan;
    bool warm;
    scored_point point; /* the start if warm, and afterwards the outcome */
} run_slot;

typedef struct {
    void *state;
    uint64_t *points; /* one for each replica, and two spares */
} workbench;

typedef struct {
    const landscape *land;
    replica_model model;
    int64_t stop_at;
    effort *effort;
    relay jobs;
    crew crew;
    workbench *benches;
    walker best;
    uint64_t *spare;
    bool has_best, warm;
    temperature_range range;
    double sweep_seconds;
    int64_t length; /* of the runs in this batch, in sweeps */
    int64_t planned, merged, best_run;
    run_slot slots[RELAY_SLOTS];
    pool *found;
    bool ok;
    error *err;
} campaign;

/* Under a time limit, a run that would not fit twice takes all that is left, by the clock. */
static bool fit_to_clock(campaign *c, run_slot *s)
{
    const double left = c->effort->watch.deadline - clock_seconds();
    const double finish = fmin(FINISH_SWEEPS * c->sweep_seconds, left / 4);
    if (c->planned - c->merged >= c->effort->threads)
        return false;
    if (2.0 * (double)s->plan.sweeps * c->sweep_seconds > left - finish) {
        s->plan.sweeps = (int64_t)(left / c->sweep_seconds) + 1;
        s->plan.seconds = left - finish;
    }
    return true;
}

static bool plan(void *context, int32_t slot)
{
    campaign *const c = context;
    const int64_t n = c->land->n;
    /* What the polishes leave over is too little for another run. */
    if (effort_is_spent(c->effort) || (c->planned > 0 && c->effort->budget < c->length * n / 2))
        return false;
    run_slot *const s = &c->slots[slot];
    s->plan = (cooling){.range = c->range, .sweeps = c->length};
    if (!effort_is_timed(c->effort)) {
        /* A remainder too small for another run goes to this one. */
        const int64_t left = c->effort->budget;
        s->work = effort_grant(
            c->effort,
            left < c->length * n * 3 / 2 || c->length < LEAST_SWEEPS ? left : c->length * n,
            &c->jobs);
        s->plan.sweeps = (s->work.allowed - s->work.allowed / POLISH_SHARE) / n;
    } else if (fit_to_clock(c, s)) {
        s->work = effort_grant(c->effort, 4 * (s->plan.sweeps + LEAST_SWEEPS) * n, &c->jobs);
    } else {
        return false;
    }
    s->warm =
        c->has_best && (s->plan.sweeps < LEAST_SWEEPS || (c->warm && c->planned % LONG_RUNS == 1));
    s->point.x = crew_point(&c->crew, slot);
    if (s->warm) {
        bits_copy(s->point.x, c->best.x, c->land->n);
        s->plan.range.hot = c->range.cold + REHEAT * (c->range.hot - c->range.cold);
    }
    c->planned++;
    return true;
}

static void anneal_and_splice(const campaign *c, run_slot *s, const workbench *bench, walker *w)
{
    const size_t words = bits_words(c->land->n);
    if (s->warm)
        replicas_load(&c->model, bench->state, s->point.x);
    else
        replicas_randomize(&c->model, bench->state, &s->work.random);
    standings order;
    cool(&c->model, bench->state, &s->plan, &s->work, &order);
    /* A run that is cut short has no time for splicing, and needs only its best replica. */
    uint64_t *const best = bench->points + (size_t)order.replica[0] * words;
    if (!stint_is_cut(&s->work))
        replicas_unload(&c->model, bench->state, bench->points);
    if (stint_is_cut(&s->work))
        replicas_unload_one(&c->model, bench->state, order.replica[0], best);
    walker_move_to(w, best);
    int32_t in_vain = 0;
    for (int32_t k = 1; k < REPLICAS && in_vain < DONORS_IN_VAIN && !stint_is_cut(&s->work); k++) {
        const int64_t before = w->score;
        const int64_t weak = round64(WEAK * c->land->norm * rng_unit(&s->work.random));
        splice(w, bench->points + (size_t)order.replica[k] * words, weak,
               bench->points + REPLICAS * words);
        in_vain = w->score > before ? 0 : in_vain + 1;
    }
}

static void search_once(campaign *c, run_slot *s, int32_t worker)
{
    walker *const w = &c->crew.walkers[worker];
    if (s->plan.sweeps >= LEAST_SWEEPS) {
        anneal_and_splice(c, s, &c->benches[worker], w);
    } else {
        if (!s->warm)
            bits_randomize(s->point.x, c->land->n, &s->work.random);
        walker_move_to(w, s->point.x);
    }
    s->work.used += walker_descend(w, stint_left(&s->work));
    const int64_t patience = min64(s->work.allowed / POLISH_SHARE, 4 * (int64_t)c->land->n);
    const tabu_plan polish = {.patience = s->plan.sweeps >= LEAST_SWEEPS ? min64(patience, 20000)
                                                                         : s->work.allowed,
                              .stop_at = c->stop_at};
    tabu_improve(w, &polish, &s->work, &s->point);
}

static void run(void *context, int32_t slot, int32_t worker)
{
    campaign *const c = context;
    run_slot *const s = &c->slots[slot];
    s->point.score = INT64_MIN;
    if (stint_is_cut(&s->work))
        return;
    cancel_scope scope;
    cancel_open(&scope, s->work.watch);
    search_once(c, s, worker);
    cancel_close(&scope, true);
}

static bool merge(void *context, int32_t slot)
{
    campaign *const c = context;
    run_slot *const s = &c->slots[slot];
    c->merged++;
    effort_settle(c->effort, &s->work);
    if (s->point.score == INT64_MIN)
        return true;
    c->best_run = max64(c->best_run, s->point.score);
    /* Nothing will go on from the best point, and the pool keeps this one. */
    if (monitor_overdue(&c->effort->watch, 0)) {
        c->ok = pool_add(c->found, s->point.x, s->point.score, c->err);
        return c->ok;
    }
    if (c->has_best && !monitor_expired(&c->effort->watch))
        splice(&c->best, s->point.x, round64(WEAK / 2 * c->land->norm), c->spare);
    if (!c->has_best || s->point.score > c->best.score)
        walker_move_to(&c->best, s->point.x);
    c->has_best = true;
    show_best(c->effort, c->land, c->best.score, c->best.x);
    c->ok =
        pool_add(c->found, s->point.x, s->point.score, c->err) &&
        (c->found->points.count < 2 * RELAY_SLOTS || pool_select(c->found, RELAY_SLOTS, 1, c->err));
    return c->ok && c->best.score < c->stop_at;
}

static bool equip(campaign *c, int32_t threads, error *err)
{
    if (!replicas_build(c->land, &c->model, err) || !walker_init(&c->best, c->land, err) ||
        !crew_hire(&c->crew, c->land, threads, err) || !NEW(c->benches, threads, err) ||
        !NEW(c->spare, 2 * bits_words(c->land->n), err))
        return false;
    for (int32_t k = 0; k < threads; k++) {
        c->benches[k].state = replicas_new_state(&c->model, err);
        if (c->benches[k].state == NULL ||
            !NEW(c->benches[k].points, (REPLICAS + 2) * bits_words(c->land->n), err))
            return false;
    }
    return true;
}

static bool is_over(const campaign *c, const effort *e)
{
    return !c->ok || effort_is_spent(e) || (c->has_best && c->best.score >= c->stop_at);
}

/* The sweeps that an effort pays for, on each thread if it is timed. */
static int64_t affordable_sweeps(const campaign *c, const effort *e)
{
    if (!effort_is_timed(e))
        return e->budget / c->land->n;
    return (int64_t)fmax(0, (e->watch.deadline - clock_seconds()) / c->sweep_seconds);
}

/* Spends a share of the effort on runs of this length or, for 0, on runs as long as it allows. */
static void run_batch(campaign *c, effort *e, double share, int64_t length)
{
    if (is_over(c, e))
        return;
    effort part = effort_split(e, share);
    const int64_t sweeps = affordable_sweeps(c, &part);
    const int64_t runs = LONG_RUNS * (1 + sweeps / LONG_RUNS / LONGEST_SWEEPS);
    c->length = length > 0           ? length
                : effort_is_timed(e) ? min64(sweeps + 1, LONGEST_SWEEPS)
                                     : sweeps / runs;
    c->effort = &part;
    c->planned = c->merged = 0;
    c->best_run = INT64_MIN;
    effort_run(&part, &c->jobs);
    effort_rejoin(e, &part);
    c->effort = NULL;
}

/* Where differences fall into clusters, as on lattices and chains, many short runs spliced
 * together beat a long one. On well-connected graphs they do not. A contest decides. */
static void run_round(campaign *c, effort *e)
{
    int64_t length = min64(affordable_sweeps(c, e) / SHORT_ONE_IN, LONGEST_SHORT_SWEEPS);
    if (length >= SHORTEST_SWEEPS) {
        run_batch(c, e, CONTEST_SHARE, length);
        const int64_t spliced = c->best.score;
        run_batch(c, e, CONTEST_SHARE / (1 - CONTEST_SHARE), 0);
        length = spliced >= c->best_run ? 2 * length : 0;
    }
    run_batch(c, e, 1, length >= SHORTEST_SWEEPS ? length : 0);
}

static void run_rounds(campaign *c, effort *e)
{
    double sweeps = FIRST_ROUND_SWEEPS;
    for (bool last = false; !last && !is_over(c, e); sweeps *= ROUND_GROWTH) {
        const double share = sweeps / (double)max64(affordable_sweeps(c, e), 1);
        last = c->stop_at == INT64_MAX || share > 0.5;
        effort round = effort_split(e, last ? 1 : share);
        run_round(c, &round);
        effort_rejoin(e, &round);
    }
}

bool anneal_populations(const landscape *land, int64_t stop_at, effort *e, pool *found, error *err)
{
    campaign c = {
        .land = land,
        .stop_at = stop_at,
        .jobs = {.context = &c, .plan = plan, .run = run, .merge = merge, .lead = RELAY_SLOTS},
        .warm = found->points.count > 0,
        .found = found,
        .err = err,
    };
    /* Each thread needs lanes of its own, so none is hired that would find no run. */
    const int32_t threads = e->threads;
    if (!effort_is_timed(e) && affordable_sweeps(&c, e) < (int64_t)SHORT_ONE_IN * SHORTEST_SWEEPS)
        e->threads = (int32_t)min64(threads, LONG_RUNS);
    c.ok = equip(&c, e->threads, err);
    if (c.ok && !monitor_expired(&e->watch)) {
        c.has_best = c.warm;
        if (c.warm)
            walker_move_to(&c.best, points_at(&found->points, pool_best(found)));
        const bool piloted = calibrate(land, &c.model, c.benches[0].state, e, &c.range,
                                       &c.sweep_seconds, c.benches[0].points);
        if (piloted && !c.has_best) {
            walker_move_to(&c.best, c.benches[0].points);
            c.has_best = true;
        }
        run_rounds(&c, e);
    }
    const bool ok = c.ok && (!c.has_best || pool_add(found, c.best.x, c.best.score, err));
    for (int32_t k = 0; c.benches != NULL && k < e->threads; k++) {
        free(c.benches[k].state);
        free(c.benches[k].points);
    }
    e->threads = threads;
    free(c.benches);
    free(c.spare);
    crew_free(&c.crew);
    walker_free(&c.best);
    replicas_free(&c.model);
    return ok;
}
