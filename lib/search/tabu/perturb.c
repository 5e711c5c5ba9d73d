#include "search/tabu/perturb.h"

/* A flip is the best of up to 2^7 random ones. */
enum { TOURNAMENT_DOUBLINGS = 8 };

/* From 0 to about `most`, each power of two as likely as any other. */
static int32_t draw_scale_free(int32_t most, rng *r)
{
    const int32_t doublings = 32 - __builtin_clz((uint32_t)most | 1);
    return rng_below(r, 1 + (most >> rng_below(r, doublings)));
}

int32_t perturb(walker *w, int32_t distance, job_budget *job)
{
    const int32_t n = w->land->n;
    rng *const r = &job->random;
    const int64_t wanted = min64(n, (int64_t)distance + draw_scale_free(n / 8 + 1, r));
    const int32_t tournament = 1 << rng_below(r, TOURNAMENT_DOUBLINGS);
    int32_t *const free_variables = w->scratch;
    for (int32_t i = 0; i < n; i++)
        free_variables[i] = i;
    int32_t flipped = 0;
    for (; flipped < wanted && job_continues(job); flipped++, job->used++) {
        const int32_t left = n - flipped;
        int32_t winner = rng_below(r, left);
        for (int32_t round = 1; round < tournament; round++) {
            const int32_t rival = rng_below(r, left);
            if (walker_gain(w, free_variables[rival]) > walker_gain(w, free_variables[winner]))
                winner = rival;
        }
        walker_flip(w, free_variables[winner]);
        walker_set_tabu(w, free_variables[winner], true);
        free_variables[winner] = free_variables[left - 1];
    }
    return flipped;
}

void perturb_release(walker *w)
{
    for (int32_t i = 0; i < w->land->n; i++)
        walker_set_tabu(w, i, false);
}
