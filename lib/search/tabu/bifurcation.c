#include "search/tabu/bifurcation.h"

#include <math.h>

enum {
    /* A step costs about as much as so many rows, beside its flips. */
    STEP_MOVES = 2,
    /* A run that settles flips each variable a few times at first, and then few in each step. */
    FIRST_SWEEPS = 4,
    SETTLED_ONE_IN = 5,
};

/* The square of the time step, which is near the greatest at which random pairs are stable. */
#define STEP_SQUARED 1.5625

bool bifurcate(walker *w, spring_schedule plan, int64_t most, float *room, job_budget *job)
{
    const landscape *const land = w->land;
    assert(land->layout == LAYOUT_DENSE && land->norm > 0 && plan.steps > 1);
    particles p = {room, room + land->padded, .drive = (float)(STEP_SQUARED / land->norm)};
    uint64_t *const signs = (void *)(room + 2 * (size_t)land->padded);
    memset(room, 0, 2 * (size_t)land->padded * sizeof *room);
    for (int32_t i = 0; i < land->n; i++)
        p.position[i] = (float)(rng_unit(&job->random) * (bits_get(w->x, i) ? 1 : -1));
    /* A step may flip every variable. */
    const int64_t moves = min64(most, job_moves_left(job)) - land->n - STEP_MOVES;
    const int64_t first = job->used;
    int64_t excess = 0;
    for (int32_t step = 0; step < plan.steps && job->used < first + moves; step++) {
        if (job_is_cut(job))
            break;
        const double fraction =
            fmax((double)step / (plan.steps - 1), (double)(job->used - first) / (double)moves);
        p.spring = (float)(STEP_SQUARED * (plan.tight + fraction * (plan.slack - plan.tight)));
        w->kernels->advance(&w->arrays, &p, signs);
        const int32_t flips = walker_move_to(w, signs);
        job->used += flips + STEP_MOVES;
        excess = max64(excess + flips - land->n / SETTLED_ONE_IN, 0);
        if (excess > FIRST_SWEEPS * (int64_t)land->n)
            return false;
    }
    return true;
}
