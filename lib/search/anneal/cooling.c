#include "search/anneal/cooling.h"

#include "core/base/bits.h"
#include "search/tabu/metropolis.h"

#include <math.h>

/* In row norms. Frustrated models with terms of one size freeze between these two. */
#define HOT 0.24
#define COLD 0.04
/* The ratio between the ranges that calibration compares. */
#define RANGE_RATIO 3.0
/* Short anneals do best when colder than long ones, so each range is tried this much colder. */
#define PILOT_CHILL 0.5
/* The most of a budget that one trial range may take. */
#define PILOT_FRACTION 0.02

enum {
    MAX_LEVELS = 64,
    /* Scoring the replicas costs some sweeps, so each level must be much longer than that. */
    LEAST_SWEEPS_TO_RESAMPLE = 24,
    /* At each level, so many of the best replicas replace the worst. More would leave too little
     * variety for partition crossover. */
    RESAMPLED = 1,
    /* One sweep in so many belongs to the descent from cold to frozen. */
    TAIL_ONE_IN = 24,
    PILOT_SWEEPS = 48,
    LEAST_PILOT_SWEEPS = 12,
    MAX_PILOTS = 12,
    /* Variables visited between two looks at the clock. */
    VISITS_PER_CHECK = 16384,
};

static void rank_replicas(const replica_model *m, const void *state, replica_order *order)
{
    int64_t scores[REPLICAS];
    m->kernels->score(&m->graph, state, scores);
    for (int32_t k = 0; k < REPLICAS; k++) {
        int32_t at = k;
        for (; at > 0 && order->score[at - 1] < scores[k]; at--) {
            order->score[at] = order->score[at - 1];
            order->replica[at] = order->replica[at - 1];
        }
        order->score[at] = scores[k];
        order->replica[at] = k;
    }
}

typedef struct {
    const replica_model *model;
    void *state;
    const cooling *plan;
    job_budget *job;
    double started;
    int64_t done;
    bool cut;
} progress;

/* Sweeps at one temperature until this fraction of the anneal has passed. */
static void hold(progress *p, double temperature, double fraction)
{
    const replica_graph *const g = &p->model->graph;
    const bool paced = p->plan->seconds > 0;
    const int64_t until = paced ? INT64_MAX : round64(fraction * (double)p->plan->sweeps);
    const int64_t period = 1 + VISITS_PER_CHECK / g->n;
    metropolis_table table;
    for (int64_t k = 0; !p->cut && p->done < until && job_moves_left(p->job) >= g->n; k++) {
        if (k % period == 0) {
            p->cut = job_is_cut(p->job);
            if (p->cut || (paced && clock_seconds() >= p->started + fraction * p->plan->seconds))
                return;
        }
        if (k == 0)
            metropolis_fill(&table, g->type, temperature, &p->job->random);
        const metropolis_view noise = metropolis_draw(&table, 0, &p->job->random);
        p->model->kernels->sweep(g, p->state, &noise);
        p->done++;
        p->job->used += g->n;
    }
}

void cool(const replica_model *m, void *state, const cooling *plan, job_budget *job,
          replica_order *order)
{
    progress p = {m, state, plan, job, clock_seconds(), 0, false};
    const temperature_range t = plan->range;
    int32_t halvings = 1;
    while (ldexp(t.cold, -halvings) > t.frozen)
        halvings++;
    const double tail = fmin(0.25, (double)halvings / TAIL_ONE_IN / 2);
    const int32_t levels =
        (int32_t)clamp64(plan->sweeps * m->graph.n / VISITS_PER_CHECK, 8, MAX_LEVELS);
    for (int32_t level = 0; level < levels; level++) {
        hold(&p, t.hot + (t.cold - t.hot) * level / (levels - 1),
             (1 - tail) * (level + 1) / levels);
        if (p.cut || plan->sweeps < (int64_t)levels * LEAST_SWEEPS_TO_RESAMPLE)
            continue;
        rank_replicas(m, state, order);
        for (int32_t k = 0; k < RESAMPLED; k++)
            replicas_copy(m, state, order->replica[REPLICAS - 1 - k], order->replica[k]);
    }
    for (int32_t step = 1; step <= halvings; step++)
        hold(&p, ldexp(t.cold, -step), 1 - tail * (halvings - step) / halvings);
    rank_replicas(m, state, order);
}

static temperature_range range_at(double norm, double frozen)
{
    return (temperature_range){HOT * norm, COLD * norm, frozen};
}

/* Well below the size of the smallest terms, those of the lowest percentile aside. */
static double frozen_temperature(const landscape *land, double scale)
{
    size_t by_bits[64] = {0}, passed = 0;
    for (size_t k = 0; k < 2 * land->pairs; k++)
        by_bits[63 - __builtin_clzll((uint64_t)abs64(land->weight[k]))]++;
    for (int32_t i = 0; i < land->n; i++)
        by_bits[63 - __builtin_clzll((uint64_t)abs64(land->linear[i]) | 1)] += land->linear[i] != 0;
    int32_t bits = 0;
    for (passed = by_bits[0]; bits < 62 && passed <= land->pairs / 50; passed += by_bits[bits])
        bits++;
    return fmax(ldexp(scale, bits), 1) / 8;
}

typedef struct {
    const replica_model *model;
    void *state;
    search_budget *budget;
    cooling plan;
    uint64_t *points;
    double best_mean, best_norm;
} pilot_run;

/* True if the range for this norm does better than all before it. */
static bool try_norm(pilot_run *t, double norm)
{
    const replica_model *const m = t->model;
    job_budget job = budget_grant(t->budget, t->plan.sweeps * m->graph.n, NULL);
    t->plan.range = range_at(PILOT_CHILL * norm, t->plan.range.frozen);
    replica_order order;
    replicas_randomize(m, t->state, &job.random);
    cool(m, t->state, &t->plan, &job, &order);
    budget_refund(t->budget, &job);
    double mean = 0;
    for (int32_t k = 0; k < REPLICAS; k++)
        mean += (double)order.score[k] / REPLICAS;
    if (mean <= t->best_mean)
        return false;
    t->best_mean = mean;
    t->best_norm = norm;
    replicas_copy(m, t->state, 0, order.replica[0]);
    replicas_unload(m, t->state, t->points);
    return true;
}

static double time_one_sweep(const replica_model *m, void *state)
{
    const metropolis_table still = {{0}};
    const metropolis_view noise = {still.limits, 0, 0};
    const double started = clock_seconds();
    m->kernels->sweep(&m->graph, state, &noise);
    return fmax(clock_seconds() - started, 1e-7);
}

bool calibrate(const landscape *land, const replica_model *m, void *state, search_budget *budget,
               temperature_range *range, double *sweep_seconds, uint64_t *points)
{
    const double norm = land->norm * m->scale, frozen = frozen_temperature(land, m->scale);
    *range = range_at(norm, frozen);
    double affordable = (double)budget->moves_left / land->n;
    if (budget_is_timed(budget)) {
        *sweep_seconds = time_one_sweep(m, state);
        affordable = (budget->watch.deadline - clock_seconds()) / *sweep_seconds;
    }
    const int64_t sweeps = (int64_t)fmax(0, fmin(PILOT_SWEEPS, PILOT_FRACTION * affordable));
    if (sweeps < LEAST_PILOT_SWEEPS)
        return false;
    pilot_run t = {m, state, budget, {*range, sweeps, 0}, points, -INFINITY, norm};
    try_norm(&t, norm);
    int32_t pilots = 0;
    while (pilots < MAX_PILOTS && HOT * t.best_norm / RANGE_RATIO > frozen &&
           try_norm(&t, t.best_norm / RANGE_RATIO))
        pilots++;
    *range = range_at(t.best_norm, frozen);
    return true;
}
