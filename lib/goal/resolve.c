#include "goal/resolve.h"

#include "base/number.h"

#include <math.h>

/* A decimal grid this fine, relative to a typical coefficient, is too hard to hit exactly. */
#define FINEST_USEFUL_GRID 1e-5
/* The default tolerance of such models and of other reals, relative to the goal. */
#define REAL_TOLERANCE 1e-6

static bool has_steps(const grid *g)
{
    return g->kind == GRID_WHOLE ||
           (g->kind == GRID_DECIMAL && g->unit >= FINEST_USEFUL_GRID * g->typical &&
            g->unit > 100 * g->error);
}

/* A percentage is rounded to the decimal places that the objective's values have. */
static double resolve_end(goal_end end, double best_known, const landscape *land)
{
    if (!end.percent)
        return end.value;
    const double value = end.value * best_known / 100;
    if (!has_steps(&land->grid))
        return value;
    const double scale = number_powers[land->grid.places];
    const double offset = land->offset * scale;
    const double fraction =
        fabs(offset - round(offset)) > land->grid.error * scale ? offset - floor(offset) : 0;
    return (round(value * scale - fraction) + fraction) / scale;
}

/* The power of ten at or above a positive number, which reads better in a record. */
static double tidy(double value)
{
    double power = 1;
    while (power < value)
        power *= 10;
    for (int32_t k = 1; power <= 1 && k < NUMBER_EXACT_POWERS && 1 / number_powers[k] >= value; k++)
        power = 1 / number_powers[k];
    return power > 10 * value ? value : power;
}

static double default_tolerance(const grid *g, double lower, double upper)
{
    if (g->kind == GRID_WHOLE)
        return 0;
    /* Intervals are wide already, and need room for rounding only. */
    if (has_steps(g) || lower < upper)
        return tidy(2 * g->error);
    return tidy(fmax(REAL_TOLERANCE / 10 * fmax(fabs(lower), g->typical), 2 * g->error));
}

static band score_range(const form *f, const grid *g)
{
    band range = {0, 0};
    for (size_t k = 0; k < f->count; k++) {
        const int64_t q = grid_round(g, f->terms[k].value);
        range.low += min64(q, 0);
        range.high += max64(q, 0);
    }
    return range;
}

/* Division may round a value that is just off the grid onto it, so whole grids use integers. */
static int64_t score_at_least(const grid *g, double value, double offset)
{
    if (g->kind != GRID_WHOLE || fabs(value) > 2 * EXACT_LIMIT)
        return grid_at_least(g, value - offset);
    const int64_t above = (int64_t)ceil(value) - (int64_t)offset, unit = (int64_t)g->unit;
    return above / unit + (above % unit > 0);
}

goal_part goal_resolve(const goal_range *range, double best_known, double tolerance, const form *f,
                       const landscape *land)
{
    const grid *const g = &land->grid;
    const double a = resolve_end(range->low, best_known, land),
                 b = resolve_end(range->high, best_known, land);
    /* Percentages of a negative value come out in the other order. */
    goal_part part = {.lower = fmin(a, b), .upper = fmax(a, b), .tolerance = tolerance};
    if (isnan(tolerance))
        part.tolerance = default_tolerance(g, part.lower, part.upper);
    /* Below the grid's error, the tolerance cannot decide; the recomputed values do. */
    const double reach = fmax(part.tolerance, g->error);
    const band scores = {score_at_least(g, part.lower - reach, f->offset),
                         -score_at_least(g, -(part.upper + reach), -f->offset)};
    const band possible = score_range(f, g);
    if (scores.low > possible.high || scores.high < possible.low)
        part.obstacle = OBSTACLE_RANGE;
    else if (scores.low > scores.high)
        part.obstacle = OBSTACLE_DIVISOR;
    part.criterion = (criterion){.function = f, .land = land, .scores = scores, .weight = 1};
    return part;
}
