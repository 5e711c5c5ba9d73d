#include "core/model/goal.h"

#include "core/base/number.h"
#include "core/model/rounding.h"

#include <float.h>
#include <math.h>

/* A decimal step this fine, relative to nearly all coefficients, is too hard to hit exactly. */
#define FINEST_USEFUL_STEP 1e-5
#define NEARLY_ALL 0.9
/* Relative to the goal. A default tolerance is at most the power of ten at or above this. */
#define REAL_TOLERANCE 1e-7
/* A coefficient may have been through some roundings before it was read. */
#define COEFFICIENT_NOISE (68 * DBL_EPSILON)

const char *const obstacle_names[] = {"none", "gcd", "range"};

bool goal_of_record(const problem *p, const record *r, goal_limits *g)
{
    int64_t which = 0;
    *g = (goal_limits){0};
    record_int(r, "objective", &which);
    record_number(r, "lower", &g->lower);
    record_number(r, "upper", &g->upper);
    record_number(r, "tolerance", &g->tolerance);
    if (which < 1 || (uint64_t)which > p->objective_count)
        return false;
    g->objective = (size_t)which - 1;
    return true;
}

int32_t form_places(const form *f)
{
    const grid g = grid_choose(f);
    /* One huge term leaves no room for a decimal grid, but the values still come in steps. */
    return g.kind != GRID_ROUNDED ? g.places : form_step_places(f);
}

int32_t goal_places(const form *f)
{
    const int32_t places = form_places(f);
    if (places <= 0)
        return places;
    const double large = 1 / (FINEST_USEFUL_STEP * number_powers[places]);
    double all = 0, above = 0;
    for (size_t k = 0; k < f->count; k++) {
        all += f->terms[k].value != 0;
        above += fabs(f->terms[k].value) > large;
    }
    return above > NEARLY_ALL * all ? -1 : places;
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

double goal_default_tolerance(const form *f, double lower, double upper)
{
    if (form_is_exact(form_measure(f)))
        return 0;
    const double end = fmin(fabs(lower), fabs(upper));
    const double scale = fmax(isfinite(end) ? end : 0, form_smallest(f));
    const double most = tidy(REAL_TOLERANCE * scale);
    const int32_t places = goal_places(f);
    if (places < 0 && lower == upper)
        return most;
    /* An interval, or a value that can be hit exactly, needs room for rounding only. */
    const double rounding = tidy(COEFFICIENT_NOISE * form_inexact_size(f) + DBL_EPSILON * scale);
    const double within_step = places < 0 ? INFINITY : 1 / (10 * number_powers[places]);
    return fmax(fmin(rounding, fmin(most, within_step)), DBL_EPSILON * scale);
}

goal_limits goal_of_stop(const problem *p, double stop_at)
{
    const objective *const o = &p->objectives[0];
    goal_limits g = {.lower = o->sense == SENSE_MAX ? stop_at : -INFINITY,
                     .upper = o->sense == SENSE_MAX ? INFINITY : stop_at};
    g.tolerance = goal_default_tolerance(&o->function, g.lower, g.upper);
    return g;
}

/* Division may round a value that is just off the grid onto it, so whole grids use integers. */
static int64_t score_at_least(const grid *g, double value, double offset)
{
    if (g->kind != GRID_WHOLE || fabs(value) > 2 * EXACT_LIMIT || fabs(offset) > EXACT_LIMIT)
        return grid_at_least(g, value - offset);
    const int64_t above = (int64_t)ceil(value) - (int64_t)offset, unit = (int64_t)g->unit;
    return above / unit + (above % unit > 0);
}

score_range goal_scores(const goal_limits *g, const grid *on, double offset, double rounding)
{
    const double reach = g->tolerance + on->error + rounding;
    return (score_range){score_at_least(on, g->lower - reach, offset),
                         -score_at_least(on, -(g->upper + reach), -offset)};
}

obstacle goal_obstacle(const problem *p, const goal_limits *g)
{
    const form *const f = &p->objectives[g->objective].function;
    const grid on = grid_choose(f);
    const score_range scores = goal_scores(g, &on, f->offset, 0);
    score_range possible = {0, 0};
    for (size_t k = 0; k < f->count; k++) {
        const int64_t q = grid_round(&on, f->terms[k].value);
        possible.low += min64(q, 0);
        possible.high += max64(q, 0);
    }
    if (scores.low > possible.high || scores.high < possible.low)
        return OBSTACLE_RANGE;
    return scores.low > scores.high ? OBSTACLE_DIVISOR : OBSTACLE_NONE;
}
