#include "search/anneal/anneal.h"

#include "search/tabu/metropolis.h"

enum {
    /* More levels cost more tables and gain nothing. */
    MAX_LEVELS = 24,
    /* Keeps nine temperatures, the largest variate, within a 16-bit limit. */
    HOTTEST_UNSHIFTED = INT16_MAX / 9,
};

static void sweep(walker *w, const metropolis_view *noise, int64_t until, job_budget *job)
{
    int32_t i = w->kernels->next_accepted(&w->arrays, 0, noise);
    for (; i < w->land->n && job->used < until; job->used++) {
        walker_flip(w, i);
        i = w->kernels->next_accepted(&w->arrays, i + 1, noise);
    }
}

void anneal(walker *w, schedule plan, int64_t most, job_budget *job)
{
    const int64_t until = job->used + min64(most, job_moves_left(job));
    double norm = w->land->norm;
    int32_t shift = 0;
    /* A walker that began with 16-bit fields must act the same whether or not it has widened. */
    for (; w->land->widths != ROWS_8_FIELDS_16 && plan.hot * norm > HOTTEST_UNSHIFTED; shift++)
        norm /= 2;
    const int32_t levels =
        (int32_t)clamp64(plan.sweeps * (int64_t)w->land->n / 8192, 4, MAX_LEVELS);
    metropolis_table table;
    for (int32_t level = 0; level < levels; level++) {
        const double fraction = (double)level / (levels - 1);
        metropolis_fill(&table, LANE_16, norm * (plan.hot + fraction * (plan.cold - plan.hot)),
                        &job->random);
        const int32_t sweeps = plan.sweeps * (level + 1) / levels - plan.sweeps * level / levels;
        for (int32_t k = 0; k < sweeps; k++) {
            if (job->used >= until || job_is_cut(job))
                return;
            const metropolis_view noise = metropolis_draw(&table, shift, &job->random);
            sweep(w, &noise, until, job);
        }
    }
}
