#include "search/tabu/metropolis.h"

#include "core/base/arithmetic.h"

#include <pthread.h>

enum { ENTRIES = NOISE_SIZE + BLOCK };

/* Variates below this also refuse flips that gain nothing. If those were always taken, the walls
 * between domains would move in step with the sweep and never meet. */
#define HESITATION 0.05F

/* The exponential distribution's quantiles, shuffled, twice over so that any window is whole. */
static float variates[2 * ENTRIES];
static pthread_once_t variates_made = PTHREAD_ONCE_INIT;

static void make_variates(void)
{
    rng r = rng_seeded(0);
    for (int32_t k = 0; k < NOISE_SIZE; k++) {
        const int32_t other = rng_below(&r, k + 1);
        variates[k] = variates[other];
        variates[other] = (float)-steady_log((k + 0.5) / NOISE_SIZE);
    }
    for (int32_t k = NOISE_SIZE; k < 2 * ENTRIES; k++)
        variates[k] = variates[k - NOISE_SIZE];
}

static inline __attribute__((always_inline)) void fill(void *restrict limits, lane type,
                                                       const float *restrict from, float scale)
{
    const float most = (float)(type == LANE_32 ? 1 << 30 : lane_max(type) - 1);
    for (size_t k = 0; k < ENTRIES; k++) {
        const float loss = from[k] * scale;
        lane_set(limits, type, k, -(int32_t)(loss < most ? loss : most) - (from[k] > HESITATION));
    }
}

void metropolis_fill(metropolis_table *table, lane type, double temperature, rng *r)
{
    pthread_once(&variates_made, make_variates);
    const float *const from = variates + rng_below(r, NOISE_SIZE);
    if (type == LANE_8)
        fill(table->limits, LANE_8, from, (float)temperature);
    else if (type == LANE_16)
        fill(table->limits, LANE_16, from, (float)temperature);
    else
        fill(table->limits, LANE_32, from, (float)temperature);
}
