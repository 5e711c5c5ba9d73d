#include "search/tabu/score_goal.h"

#include <math.h>

/* A walk ranks each criterion 1.25 to 1.25^16 (36) times above the next. */
#define PRIORITY_STEP 1.25
enum { PRIORITY_STEPS = 16 };

static int64_t distance(band scores, int64_t score)
{
    return max64(0, max64(scores.low - score, score - scores.high));
}

bool score_goal_is_met(const score_goal *a, const walker *walkers)
{
    for (int32_t k = 0; k < a->count; k++)
        if (distance(a->criteria[k].scores, walkers[k].score) > 0)
            return false;
    return true;
}

void score_goal_measure(const score_goal *a, const walker *walkers, deviation *d)
{
    double sum = 0;
    for (int32_t k = 0; k < a->count; k++) {
        const criterion *const c = &a->criteria[k];
        d->parts[k] = (double)distance(c->scores, walkers[k].score) * c->land->grid.unit;
        sum += c->weight * d->parts[k] * d->parts[k];
    }
    /* The other parts stay, and break ties. */
    if (!a->lexicographic && a->count > 1)
        d->parts[0] = sum;
}

bool score_goal_prefers(const score_goal *a, const deviation *d, const deviation *other)
{
    for (int32_t k = 0; k < a->count; k++)
        if (d->parts[k] != other->parts[k])
            return d->parts[k] < other->parts[k];
    return false;
}

/* Strict priorities would pin a walk to the first goal's band, where it can hardly move. A steep
 * linear cost lets it cut corners, and each walk tries another steepness. */
scalarisation score_goal_scalarise(const score_goal *a, rng *r)
{
    scalarisation guide = {.squared = !a->lexicographic};
    double ratio = PRIORITY_STEP, priority = 1;
    for (int32_t k = rng_below(r, PRIORITY_STEPS); k > 0; k--)
        ratio *= PRIORITY_STEP;
    for (int32_t k = 0; k < a->count; k++) {
        const landscape *const land = a->criteria[k].land;
        const double typical_gain = fmax(1, land->norm + land->grid.typical / land->grid.unit);
        guide.weights[k] = a->lexicographic
                               ? priority / typical_gain
                               : a->criteria[k].weight * land->grid.unit * land->grid.unit;
        priority /= ratio;
    }
    return guide;
}

static inline __attribute__((always_inline)) void load_gains(const walker *w, lane type,
                                                             size_t first, double *restrict gains)
{
    for (size_t j = 0; j < BLOCK; j++) {
        const double field = (double)lane_get(w->arrays.field, type, first + j);
        gains[j] = field * (double)(lane_get(w->arrays.on, type, first + j) | 1);
    }
}

static void add_costs(const criterion *c, const walker *w, double weight, bool squared,
                      size_t first, double *restrict costs)
{
    double gains[BLOCK];
    if (w->type == LANE_32)
        load_gains(w, LANE_32, first, gains);
    else
        load_gains(w, LANE_64, first, gains);
    const double low = (double)(c->scores.low - w->score),
                 high = (double)(c->scores.high - w->score);
    const double square = squared ? weight : 0, linear = squared ? 0 : weight;
    for (size_t j = 0; j < BLOCK; j++) {
        const double below = low - gains[j], above = gains[j] - high;
        const double outside = below > above ? below : above;
        const double gap = 0.5 * (outside + fabs(outside));
        costs[j] += gap * (square * gap + linear);
    }
}

double score_goal_cost(const score_goal *a, const scalarisation *guide, const walker *walkers)
{
    double cost = 0;
    for (int32_t k = 0; k < a->count; k++) {
        const double gap = (double)distance(a->criteria[k].scores, walkers[k].score);
        cost += guide->weights[k] * gap * (guide->squared ? gap : 1);
    }
    return cost;
}

void score_goal_add_costs(const score_goal *a, const scalarisation *guide, const walker *walkers,
                          int32_t first, double costs[BLOCK])
{
    for (int32_t k = 0; k < a->count; k++)
        add_costs(&a->criteria[k], &walkers[k], guide->weights[k], guide->squared, (size_t)first,
                  costs);
}

int32_t score_goal_pick(const score_goal *a, const scalarisation *guide, const walker *walkers,
                        window view)
{
    if (a->count == 1) {
        const band b = a->criteria[0].scores;
        return walker_pick_nearest(walkers, view,
                                   (band){min64(b.low, b.high), max64(b.low, b.high)});
    }
    int32_t best = -1;
    double least = INFINITY;
    for (int32_t step = 0; step < view.count; step++) {
        const int32_t first = (view.first + (view.turn / BLOCK + step) % view.count) * BLOCK;
        double costs[BLOCK] = {0};
        score_goal_add_costs(a, guide, walkers, first, costs);
        for (int32_t k = 0; k < BLOCK; k++) {
            const int32_t j = (k + view.turn) & (BLOCK - 1);
            if (costs[j] < least && !walker_is_tabu(walkers, first + j)) {
                least = costs[j];
                best = first + j;
            }
        }
    }
    return best;
}
