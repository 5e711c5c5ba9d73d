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
    /* Partition crossover and the final descent take about as long as this many sweeps. */
    FINISH_SWEEPS = 120,
    /* Long runs come in pairs, so that two threads have work, and get no longer than this. */
    LONG_RUNS = 2,
    LONGEST_SWEEPS = 200000,
    /* A short run has one in so many of the sweeps, within these limits. */
    SHORT_ONE_IN = 80,
    SHORTEST_SWEEPS = 50,
    LONGEST_SHORT_SWEEPS = 1000,
    /* With a score to stop at, the budget comes in growing rounds, to find an easy one early. */
    FIRST_ROUND_SWEEPS = 200,
    ROUND_GROWTH = 3,
    /* A tabu walk finishes each run, with at most one in so many of its moves. */
    POLISH_ONE_IN = 500,
    /* Partition crossover costs some sweeps for each donor, so it stops after so many in a row give
     * nothing.
     */
    DONORS_IN_VAIN = 10,
};

/* What short and long runs each get to show which serves this model better. */
#define CONTEST_FRACTION 0.1
/* How warm a run is that starts from a given point, as a fraction of the way from cold to hot. */
#define REHEAT 0.35
/* In row norms, the strongest pair that partition crossover may cut through. It varies from donor
 * to donor. */
#define WEAK 0.15

typedef struct {
    job_budget work;
    cooling plan;
    bool warm;
    scored_point point; /* the start if warm, and afterwards the outcome */
} run_slot;

typedef struct {
    void *state;
    uint64_t *points; /* one for each replica, and two spares */
} replica_workspace;

typedef struct {
    const landscape *land;
    replica_model model;
    int64_t stop_at;
    search_budget *budget;
    ordered_jobs jobs;
    workers workers;
    replica_workspace *workspaces;
    walker best;
    uint64_t *spare;
    bool has_best, warm;
    temperature_range range;
    double sweep_seconds;
    int64_t length; /* of the runs in this batch, in sweeps */
    int64_t planned, merged, best_run;
    run_slot slots[JOB_SLOTS];
    pool *found;
    restart_tally *tally;
    bool ok;
    error *err;
} annealing_state;

/* Under a time limit, a run that would not fit twice takes all that is left, by the clock. */
static bool fit_to_clock(annealing_state *c, run_slot *s)
{
    const double left = c->budget->watch.deadline - clock_seconds();
    const double finish = fmin(FINISH_SWEEPS * c->sweep_seconds, left / 4);
    if (c->planned - c->merged >= c->budget->threads)
        return false;
    if (2.0 * (double)s->plan.sweeps * c->sweep_seconds > left - finish) {
        s->plan.sweeps = (int64_t)(left / c->sweep_seconds) + 1;
        s->plan.seconds = left - finish;
    }
    return true;
}

static bool plan(void *context, int32_t slot)
{
    annealing_state *const c = context;
    const int64_t n = c->land->n;
    /* What the polishes leave over is too little for another run. */
    if (budget_is_spent(c->budget) || (c->planned > 0 && c->budget->moves_left < c->length * n / 2))
        return false;
    run_slot *const s = &c->slots[slot];
    s->plan = (cooling){.range = c->range, .sweeps = c->length};
    if (!budget_is_timed(c->budget)) {
        /* A remainder too small for another run goes to this one. */
        const int64_t left = c->budget->moves_left;
        s->work = budget_grant(
            c->budget,
            left < c->length * n * 3 / 2 || c->length < LEAST_SWEEPS ? left : c->length * n,
            &c->jobs);
        s->plan.sweeps = (s->work.allowed - s->work.allowed / POLISH_ONE_IN) / n;
    } else if (fit_to_clock(c, s)) {
        s->work = budget_grant(c->budget, 4 * (s->plan.sweeps + LEAST_SWEEPS) * n, &c->jobs);
    } else {
        return false;
    }
    s->warm =
        c->has_best && (s->plan.sweeps < LEAST_SWEEPS || (c->warm && c->planned % LONG_RUNS == 1));
    s->point.x = workers_point(&c->workers, slot);
    if (s->warm) {
        bits_copy(s->point.x, c->best.x, c->land->n);
        s->plan.range.hot = c->range.cold + REHEAT * (c->range.hot - c->range.cold);
    }
    c->planned++;
    return true;
}

static void anneal_and_cross(const annealing_state *c, run_slot *s, const replica_workspace *space,
                             walker *w)
{
    const size_t words = bits_words(c->land->n);
    if (s->warm)
        replicas_load(&c->model, space->state, s->point.x);
    else
        replicas_randomize(&c->model, space->state, &s->work.random);
    replica_order order;
    cool(&c->model, space->state, &s->plan, &s->work, &order);
    /* A run that is cut short has no time for partition crossover, and needs only its best replica.
     */
    uint64_t *const best = space->points + (size_t)order.replica[0] * words;
    if (!job_is_cut(&s->work))
        replicas_unload(&c->model, space->state, space->points);
    if (job_is_cut(&s->work))
        replicas_unload_one(&c->model, space->state, order.replica[0], best);
    walker_move_to(w, best);
    int32_t in_vain = 0;
    for (int32_t k = 1; k < REPLICAS && in_vain < DONORS_IN_VAIN && !job_is_cut(&s->work); k++) {
        const int64_t before = w->score;
        const int64_t weak = round64(WEAK * c->land->norm * rng_unit(&s->work.random));
        partition_crossover(w, space->points + (size_t)order.replica[k] * words, weak,
                            space->points + REPLICAS * words);
        in_vain = w->score > before ? 0 : in_vain + 1;
    }
}

static void search_once(annealing_state *c, run_slot *s, int32_t worker)
{
    walker *const w = &c->workers.walkers[worker];
    if (s->plan.sweeps >= LEAST_SWEEPS) {
        anneal_and_cross(c, s, &c->workspaces[worker], w);
    } else {
        if (!s->warm)
            bits_randomize(s->point.x, c->land->n, &s->work.random);
        walker_move_to(w, s->point.x);
    }
    s->work.used += walker_descend(w, job_moves_left(&s->work));
    const int64_t patience = min64(s->work.allowed / POLISH_ONE_IN, 4 * (int64_t)c->land->n);
    const tabu_plan polish = {.patience = s->plan.sweeps >= LEAST_SWEEPS ? min64(patience, 20000)
                                                                         : s->work.allowed,
                              .stop_at = c->stop_at};
    tabu_improve(w, &polish, &s->work, &s->point);
}

static void run(void *context, int32_t slot, int32_t worker)
{
    annealing_state *const c = context;
    run_slot *const s = &c->slots[slot];
    s->point.score = INT64_MIN;
    if (job_is_cut(&s->work))
        return;
    cancel_scope scope;
    cancel_open(&scope, s->work.watch);
    search_once(c, s, worker);
    cancel_close(&scope, true);
}

static bool merge(void *context, int32_t slot)
{
    annealing_state *const c = context;
    run_slot *const s = &c->slots[slot];
    c->merged++;
    budget_refund(c->budget, &s->work);
    if (s->point.score == INT64_MIN)
        return true;
    c->best_run = max64(c->best_run, s->point.score);
    if (!s->warm)
        tally_restart(c->tally, s->point.score);
    /* Nothing will go on from the best point, and the pool keeps this one. */
    if (monitor_overdue(&c->budget->watch, 0)) {
        c->ok = pool_add(c->found, s->point.x, s->point.score, c->err);
        return c->ok;
    }
    if (c->has_best && !monitor_expired(&c->budget->watch))
        partition_crossover(&c->best, s->point.x, round64(WEAK / 2 * c->land->norm), c->spare);
    if (!c->has_best || s->point.score > c->best.score)
        walker_move_to(&c->best, s->point.x);
    c->has_best = true;
    show_best(c->budget, c->land, c->best.score, c->best.x);
    c->ok = pool_add(c->found, s->point.x, s->point.score, c->err) &&
            (c->found->points.count < 2 * JOB_SLOTS || pool_select(c->found, JOB_SLOTS, 1, c->err));
    return c->ok && c->best.score < c->stop_at;
}

static bool prepare(annealing_state *c, int32_t threads, error *err)
{
    if (!replicas_build(c->land, &c->model, err) || !walker_init(&c->best, c->land, err) ||
        !workers_init(&c->workers, c->land, threads, err) || !NEW(c->workspaces, threads, err) ||
        !NEW(c->spare, 2 * bits_words(c->land->n), err))
        return false;
    for (int32_t k = 0; k < threads; k++) {
        c->workspaces[k].state = replicas_new_state(&c->model, err);
        if (c->workspaces[k].state == NULL ||
            !NEW(c->workspaces[k].points, (REPLICAS + 2) * bits_words(c->land->n), err))
            return false;
    }
    return true;
}

static bool is_over(const annealing_state *c, const search_budget *budget)
{
    return !c->ok || budget_is_spent(budget) || (c->has_best && c->best.score >= c->stop_at);
}

/* The sweeps that a budget pays for, on each thread if it is timed. */
static int64_t affordable_sweeps(const annealing_state *c, const search_budget *budget)
{
    if (!budget_is_timed(budget))
        return budget->moves_left / c->land->n;
    return (int64_t)fmax(0, (budget->watch.deadline - clock_seconds()) / c->sweep_seconds);
}

/* Spends a fraction of the budget on runs of this length or, for 0, on runs as long as it allows.
 */
static void run_batch(annealing_state *c, search_budget *budget, double fraction, int64_t length)
{
    if (is_over(c, budget))
        return;
    search_budget part = budget_split(budget, fraction);
    const int64_t sweeps = affordable_sweeps(c, &part);
    const int64_t runs = LONG_RUNS * (1 + sweeps / LONG_RUNS / LONGEST_SWEEPS);
    c->length = length > 0                ? length
                : budget_is_timed(budget) ? min64(sweeps + 1, LONGEST_SWEEPS)
                                          : sweeps / runs;
    c->budget = &part;
    c->planned = c->merged = 0;
    c->best_run = INT64_MIN;
    budget_run(&part, &c->jobs);
    budget_merge(budget, &part);
    c->budget = NULL;
}

/* Where differences fall into clusters, as on lattices and chains, many short runs crossed
 * together beat a long one. On well-connected graphs they do not. A contest decides. */
static void run_round(annealing_state *c, search_budget *budget)
{
    int64_t length = min64(affordable_sweeps(c, budget) / SHORT_ONE_IN, LONGEST_SHORT_SWEEPS);
    if (length >= SHORTEST_SWEEPS) {
        run_batch(c, budget, CONTEST_FRACTION, length);
        const int64_t crossed = c->best.score;
        run_batch(c, budget, CONTEST_FRACTION / (1 - CONTEST_FRACTION), 0);
        length = crossed >= c->best_run ? 2 * length : 0;
    }
    run_batch(c, budget, 1, length >= SHORTEST_SWEEPS ? length : 0);
}

static void run_rounds(annealing_state *c, search_budget *budget)
{
    double sweeps = FIRST_ROUND_SWEEPS;
    for (bool last = false; !last && !is_over(c, budget); sweeps *= ROUND_GROWTH) {
        const double fraction = sweeps / (double)max64(affordable_sweeps(c, budget), 1);
        last = c->stop_at == INT64_MAX || fraction > 0.5;
        search_budget round = budget_split(budget, last ? 1 : fraction);
        run_round(c, &round);
        budget_merge(budget, &round);
    }
}

bool anneal_populations(const landscape *land, int64_t stop_at, search_budget *budget, pool *found,
                        restart_tally *tally, error *err)
{
    annealing_state c = {
        .land = land,
        .stop_at = stop_at,
        .jobs = {.context = &c, .plan = plan, .run = run, .merge = merge, .in_flight = JOB_SLOTS},
        .warm = found->points.count > 0,
        .found = found,
        .tally = tally,
        .err = err,
    };
    /* Each thread needs lanes of its own, so none is started that would find no run. */
    const int32_t threads = budget->threads;
    if (!budget_is_timed(budget) &&
        affordable_sweeps(&c, budget) < (int64_t)SHORT_ONE_IN * SHORTEST_SWEEPS)
        budget->threads = (int32_t)min64(threads, LONG_RUNS);
    c.ok = prepare(&c, budget->threads, err);
    if (c.ok && !monitor_expired(&budget->watch)) {
        c.has_best = c.warm;
        if (c.warm)
            walker_move_to(&c.best, points_at(&found->points, pool_best(found)));
        const bool piloted = calibrate(land, &c.model, c.workspaces[0].state, budget, &c.range,
                                       &c.sweep_seconds, c.workspaces[0].points);
        if (piloted && !c.has_best) {
            walker_move_to(&c.best, c.workspaces[0].points);
            c.has_best = true;
        }
        run_rounds(&c, budget);
    }
    const bool ok = c.ok && (!c.has_best || pool_add(found, c.best.x, c.best.score, err));
    for (int32_t k = 0; c.workspaces != NULL && k < budget->threads; k++) {
        free(c.workspaces[k].state);
        free(c.workspaces[k].points);
    }
    budget->threads = threads;
    free(c.workspaces);
    free(c.spare);
    workers_free(&c.workers);
    walker_free(&c.best);
    replicas_free(&c.model);
    return ok;
}
