#include "search/constrained/steering.h"

#include <float.h>
#include <math.h>

enum { MOST_RAISED = 4, LEAST_LARGE = 1000 };

/* Slow weights suit one long row, and quick ones many rows that conflict. */
#define SLOWEST_RISE 0.008

walk_parameters draw_parameters(int32_t n, rng *r)
{
    const double rise = SLOWEST_RISE * (1 << rng_below(r, 4));
    const double fall = rise / 2 * (1 << rng_below(r, 3));
    const int32_t least = 1 + rng_below(r, 3);
    /* The weights break cycles too, so the tenure can be very short, unless the model is large. */
    return (walk_parameters){(float)(1 + rise),
                             (float)(1 / (1 + fall)),
                             {least, (n < LEAST_LARGE ? 1 : 3) << rng_below(r, 4)}};
}

void adapt_weights(row_activities *rows, const uint64_t *x, const walk_parameters *p,
                   double excess_before, rng *r)
{
    const int32_t broken = rows->broken_count;
    if (broken == 0) {
        rows->price *= p->fall;
    } else if (rows->excess >= excess_before * (1 - 1e-6)) {
        const int32_t first = broken > MOST_RAISED ? rng_below(r, broken) : 0;
        for (int32_t k = 0; k < broken && k < MOST_RAISED; k++)
            activities_raise_weight(rows, x, rows->broken[(first + k) % broken], p->rise);
    }
}

double cost_scale(const score_goal *goal, const scalarisation *guide)
{
    double weight = 0;
    for (int32_t k = 0; k < goal->count; k++)
        weight = fmax(weight, guide->weights[k]);
    return 1 / fmax(weight, DBL_MIN);
}

double distance_to_goal(const score_goal *goal, const scalarisation *guide, const int64_t *scores)
{
    double cost = 0;
    for (int32_t k = 0; k < goal->count; k++) {
        const band b = goal->criteria[k].scores;
        const double gap = (double)max64(0, max64(b.low - scores[k], scores[k] - b.high));
        if (goal->count == 1)
            return gap;
        cost += guide->weights[k] * gap * (guide->squared ? gap : 1);
    }
    cost *= cost_scale(goal, guide);
    return guide->squared ? sqrt(cost) : cost;
}
