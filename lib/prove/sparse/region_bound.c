#include "prove/sparse/region_bound.h"

#include "core/base/memory.h"

#include <math.h>

enum {
    MOST_STEPS = 40,
    /* Wider regions start afresh, so all narrower ones together cost a third as much again. */
    WIDENING = 4,
    /* Bytes of a memory cap. Only one region's tables exist at a time. */
    CAP_PER_ENTRY = 16,
};

/* Temperatures, in typical weights: of the first stage without and with an inherited split, below
 * which the estimate has settled, and of the last stage. */
#define COLD_START 0.6
#define WARM_START 0.075
#define SETTLED 0.05
#define COLDEST 0.003
#define COOLING 0.5

/* The mean weight that an edge has in each of its regions. */
static double typical_weight(const decomposition *d)
{
    double size = 1, copies = 1;
    for (int32_t p = 0; p < d->pair_count; p++) {
        size += fabs((double)d->pairs[p].weight);
        copies += d->pairs[p].weight != 0 ? d->pairs[p].copies : 0;
    }
    return size / copies;
}

static bool start(region_bound *b, double temperature, error *err)
{
    b->temperature = temperature * typical_weight(&b->d);
    return smoother_open(&b->smooth, &b->d, err);
}

bool region_bound_cover(region_bound *b, const spin_graph *g, int64_t region_entries, rng *random,
                        error *err)
{
    *b = (region_bound){.d.graph = g, .best.bound = INT64_MAX};
    if (!regions_cover(g, region_entries, random, &b->d.regions, err))
        return false;
    if (!decomposition_link(&b->d, err) || !decomposition_balance(&b->d, err))
        return false;
    return start(b, COLD_START, err);
}

bool region_bound_inherit(region_bound *b, const spin_graph *g, int64_t region_entries,
                          const packed_word *words, const literal *image, double scale, error *err)
{
    *b = (region_bound){.d.graph = g, .best.bound = INT64_MAX};
    return decomposition_unpack(words, image, scale, region_entries, &b->d, err) &&
           start(b, WARM_START, err);
}

void region_bound_close(region_bound *b)
{
    smoother_close(&b->smooth);
    decomposition_free(&b->d);
    max_sum_free(&b->work);
    free(b->best.weights);
    free(b->latest.weights);
    *b = (region_bound){.best.bound = INT64_MAX};
}

int64_t region_bound_wider(const region_bound *b, int64_t region_entries, int64_t most_entries)
{
    const double affordable = fmin((double)most_entries, memory_cap() / CAP_PER_ENTRY);
    const bool worthwhile = b->d.regions.count > 1 && region_entries * WIDENING <= MAX_ENTRIES;
    return worthwhile && (double)b->d.entries * WIDENING <= affordable ? region_entries * WIDENING
                                                                       : 0;
}

static double unrounded(const exact_split *split)
{
    return ldexp((double)split->total, -split->shift);
}

bool region_bound_improve(region_bound *b, const monitor *watch, error *err)
{
    if (!smoother_descend(&b->smooth, b->temperature, MOST_STEPS, watch, err) ||
        !exact_split_prove(&b->d, &b->work, &b->latest, err))
        return false;
    b->temperature *= COOLING;
    const bool improved = b->best.weights == NULL || unrounded(&b->latest) < unrounded(&b->best);
    b->exhausted = !improved || b->temperature < COLDEST * typical_weight(&b->d);
    b->has_settled = b->temperature < SETTLED * typical_weight(&b->d);
    if (improved) {
        const exact_split worse = b->best;
        b->best = b->latest;
        b->latest = worse;
    }
    return true;
}
