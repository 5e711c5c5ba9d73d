/* The Metropolis rule as a table. At temperature T, a flip that loses d is accepted with chance
 * exp(-d / T), that is, if d is at most T times an exponential variate. */
#ifndef TABU_METROPOLIS_H
#define TABU_METROPOLIS_H

#include "core/base/random.h"
#include "search/tabu/kernels.h"

typedef struct {
    int32_t limits[NOISE_SIZE + BLOCK]; /* or as many of a narrower type */
} metropolis_table;

/* Fills the table with limits of the given type, which is at most LANE_32. */
void metropolis_fill(metropolis_table *table, lane type, double temperature, rng *r);

static inline metropolis_view metropolis_draw(const metropolis_table *table, int32_t shift, rng *r)
{
    return (metropolis_view){table->limits, shift, (uint32_t)rng_next(r)};
}

#endif
