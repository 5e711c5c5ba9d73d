#include "search/anneal/cooling.h"

#include "core/base/critical_path.h"
#include "search/tabu/metropolis.h"

#include <math.h>

/* In row norms. Frustrated models with terms of one size freeze between these two. */
#define HOT 0.22
#define COLD 0.04
/* The ratio between the ranges that calibration compares. */
#define RANGE_RATIO 3.0
/* Short anneals do best when colder than long ones, so each range is tried this much colder. */
#define PILOT_CHILL 0.5
/* The most of a budget that one trial range may take. */
#define PILOT_FRACTION 0.02

enum {
    MAX_LEVELS = 64,
    /* Now and then so many of the best replicas replace the worst (population annealing). To do so
     * more often would leave too little variety for recombination. */
    RESAMPLED = 8,
    SWEEPS_TO_RESAMPLE = 20,
    MOST_RESAMPLINGS = 24,
    /* For each halving from cold to frozen, one sweep in so many. */
    TAIL_ONE_IN = 48,
    /* With fewer, stray variables would split the clusters that recombination looks for. */
    LEAST_TAIL_SWEEPS = 3,
    PILOT_SWEEPS = 32,
    LEAST_PILOT_SWEEPS = 12,
    MAX_PILOTS = 12,
    /* Variables visited between two looks at the clock. */
    VISITS_PER_CHECK = 16384,
};

typedef struct {
    ensemble *replicas;
    const cooling *plan;
    job_budget *job;
    double started;
    int64_t done;
    bool cut;
} progress;

/* Sweeps at one temperature until this fraction of the anneal has passed. */
static void hold(progress *p, double temperature, double fraction)
{
    const replica_model *const m = p->replicas->model;
    const int32_t n = m->graph.n;
    const bool paced = p->plan->seconds > 0;
    const int64_t until = paced ? INT64_MAX : round64(fraction * (double)p->plan->sweeps);
    const int64_t period = 1 + VISITS_PER_CHECK / n;
    metropolis_table table;
    for (int64_t k = 0; !p->cut && p->done < until && job_moves_left(p->job) >= n; k++) {
        if (k % period == 0) {
            p->cut = job_is_cut(p->job);
            if (p->cut || (paced && clock_seconds() >= p->started + fraction * p->plan->seconds))
                return;
        }
        if (k == 0)
            metropolis_fill(&table, m->graph.type, temperature * m->scale, &p->job->random);
        const metropolis_view noise = metropolis_draw(&table, 0, &p->job->random);
        m->kernels->sweep(&m->graph, p->replicas->lanes, &noise);
        p->done++;
        p->job->used += n;
    }
}

void cool(ensemble *e, const cooling *plan, job_budget *job)
{
    progress p = {e, plan, job, clock_seconds(), 0, false};
    const temperature_range t = plan->range;
    int32_t halvings = 1;
    while (ldexp(t.cold, -halvings) > fmax(t.frozen, 0.125 / e->model->scale))
        halvings++;
    const double tail = fmin(0.25, fmax((double)halvings / TAIL_ONE_IN,
                                        LEAST_TAIL_SWEEPS / fmax((double)plan->sweeps, 1)));
    const int32_t levels =
        (int32_t)clamp64(plan->sweeps * e->model->graph.n / VISITS_PER_CHECK, 6, MAX_LEVELS);
    const int64_t period = max64(SWEEPS_TO_RESAMPLE, plan->sweeps / MOST_RESAMPLINGS);
    int64_t resampled = 0;
    for (int32_t level = 0; level < levels; level++) {
        hold(&p, t.hot + (t.cold - t.hot) * level / (levels - 1),
             (1 - tail) * (level + 1) / levels);
        if (p.cut || p.done < resampled + period || level == levels - 1)
            continue;
        resampled = p.done;
        ensemble_rank(e);
        ensemble_resample(e, RESAMPLED);
    }
    for (int32_t step = 1; step <= halvings; step++)
        hold(&p, ldexp(t.cold, -step), 1 - tail * (halvings - step) / halvings);
    ensemble_rank(e);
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
    return fmax(ldexp(1, bits), 1 / scale) / 8;
}

/* The mean score of the replicas after a short anneal. */
static double try_range(ensemble *e, const cooling *plan, search_budget *budget)
{
    job_budget job = budget_grant(budget, plan->sweeps * e->model->graph.n, NULL);
    ensemble_randomize(e, &job.random);
    cool(e, plan, &job);
    path_book(job.used);
    budget_refund(budget, &job);
    double mean = 0;
    for (int32_t k = 0; k < REPLICAS; k++)
        mean += (double)e->score[k] / REPLICAS;
    return mean;
}

temperature_range calibrate(const landscape *land, ensemble *e, double affordable,
                            search_budget *budget)
{
    const double frozen = frozen_temperature(land, e->model->scale);
    const int64_t sweeps = (int64_t)fmax(0, fmin(PILOT_SWEEPS, PILOT_FRACTION * affordable));
    double best_norm = land->norm, best_mean = -INFINITY, norm = land->norm;
    for (int32_t pilot = 0; sweeps >= LEAST_PILOT_SWEEPS && pilot <= MAX_PILOTS; pilot++) {
        const cooling plan = {range_at(PILOT_CHILL * norm, frozen), sweeps, 0};
        const double mean = try_range(e, &plan, budget);
        if (mean <= best_mean || budget_is_spent(budget))
            break;
        best_mean = mean;
        best_norm = norm;
        norm /= RANGE_RATIO;
        if (HOT * norm <= frozen)
            break;
    }
    return range_at(best_norm, frozen);
}

double seconds_per_sweep(ensemble *e)
{
    const metropolis_table still = {{0}};
    const metropolis_view noise = {still.limits, 0, 0};
    const double started = clock_seconds();
    /* The first sweep of a small model would mostly time the caches. */
    const int32_t sweeps = 1 + 4 * VISITS_PER_CHECK / e->model->graph.n;
    for (int32_t k = 0; k < sweeps; k++)
        e->model->kernels->sweep(&e->model->graph, e->lanes, &noise);
    return fmax((clock_seconds() - started) / sweeps, 1e-8);
}
