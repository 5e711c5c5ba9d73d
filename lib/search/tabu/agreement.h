/* How often independent restarts have ended at the best point's value. */
#ifndef TABU_AGREEMENT_H
#define TABU_AGREEMENT_H

#include <stdbool.h>
#include <stdint.h>

/* Within one search of a landscape. Starts as {.best = INT64_MIN}. */
typedef struct {
    int64_t best, hits, restarts;
    bool solved; /* the search was exact, so restarts are of no use */
} restart_tally;

static inline void tally_restart(restart_tally *t, int64_t score)
{
    t->restarts++;
    t->hits = score > t->best ? 1 : t->hits + (score == t->best);
    t->best = score > t->best ? score : t->best;
}

/* Over several searches, in values of the function that they maximise. Starts zeroed. */
typedef struct {
    double best;
    int64_t hits, restarts;
    bool any;
    double latest; /* the value of the search that was booked last */
    bool solved;   /* as in a tally */
} agreement;

/* Books a search whose best point has this value. Values that differ by the rounding of a decimal
 * count as one. */
static inline void agreement_add(agreement *a, double value, int64_t hits, int64_t restarts)
{
    const double noise = __builtin_fabs(value) * 0x1p-51;
    a->restarts += restarts;
    if (!a->any || value > a->best + noise)
        *a = (agreement){value, hits, a->restarts, true, value, a->solved};
    else if (value >= a->best - noise)
        a->hits += hits;
    a->latest = value;
}

#endif
