#include "prove/sparse/smoothing.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

#include <math.h>
#include <string.h>

enum { MOST_BACKTRACKS = 4, PACE_STEPS = 3 };

#define FIRST_STEP_SCALE 0.3
#define BACKTRACK 0.3
/* In temperatures for each slot and step. A descent that stops sooner never makes up for it at the
 * lower temperatures, where the regions move each other little. */
#define LEAST_PACE 7e-5
#define ARMIJO 1e-4
/* Added to each variance, so that a pair that all regions have decided takes no huge steps. */
#define LEAST_VARIANCE 0.1

bool smoother_open(smoother *s, decomposition *d, error *err)
{
    *s = (smoother){.d = d, .step_scale = FIRST_STEP_SCALE};
    bool ok = NEW(s->correlations, d->pair_count, err) && NEW(s->stiffness, d->pair_count, err) &&
              NEW(s->means, d->slots, err) && NEW(s->gradient, d->slots, err) &&
              NEW(s->direction, d->slots, err) && NEW(s->trial, d->slots, err) &&
              NEW(s->trial_gradient, d->slots, err);
    for (int32_t h = 0; ok && h < SMOOTHING_HISTORY; h++)
        ok = NEW(s->steps[h], d->slots, err) && NEW(s->changes[h], d->slots, err);
    return ok;
}

void smoother_close(smoother *s)
{
    soft_max_free(&s->work);
    free(s->correlations);
    free(s->stiffness);
    free(s->means);
    free(s->gradient);
    free(s->direction);
    free(s->trial);
    free(s->trial_gradient);
    for (int32_t h = 0; h < SMOOTHING_HISTORY; h++) {
        free(s->steps[h]);
        free(s->changes[h]);
    }
    *s = (smoother){0};
}

/* In an order that is fixed, and that still leaves the additions independent. */
static double dot(const double *a, const double *b, size_t count)
{
    double sums[4] = {0};
    size_t k = 0;
    for (; k + 4 <= count; k += 4)
        for (size_t lane = 0; lane < 4; lane++)
            sums[lane] += a[k + lane] * b[k + lane];
    for (; k < count; k++)
        sums[0] += a[k] * b[k];
    return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

static void add_multiple(double *restrict to, double factor, const double *restrict from,
                         size_t count)
{
    for (size_t k = 0; k < count; k++)
        to[k] += factor * from[k];
}

/* The smoothed bound in temperatures. Its gradient is projected, so that a step keeps the balance.
 */
static bool evaluate(smoother *s, const double *split, double *value, double *gradient, error *err)
{
    const decomposition *const d = s->d;
    *value = 0;
    s->evaluations++;
    for (size_t r = 0, base = 0; r < d->regions.count; r++) {
        double log_sum = 0;
        if (!soft_max_solve(&s->work, &d->regions.items[r], split + base, 1 / s->temperature,
                            &log_sum, s->means + base, err))
            return false;
        *value += log_sum;
        base += (size_t)d->regions.items[r].slots;
    }
    memset(s->correlations, 0, (size_t)d->pair_count * sizeof *s->correlations);
    memset(s->stiffness, 0, (size_t)d->pair_count * sizeof *s->stiffness);
    for (size_t slot = 0; slot < d->slots; slot++) {
        s->correlations[d->pair_of[slot]] += s->means[slot];
        s->stiffness[d->pair_of[slot]] += s->means[slot] * s->means[slot];
    }
    for (int32_t p = 0; p < d->pair_count; p++) {
        s->correlations[p] /= d->pairs[p].copies;
        s->stiffness[p] = 1 / (1 + LEAST_VARIANCE - s->stiffness[p] / d->pairs[p].copies);
    }
    for (size_t slot = 0; slot < d->slots; slot++)
        gradient[slot] = s->means[slot] - s->correlations[d->pair_of[slot]];
    s->energy = dot(split, s->means, d->slots) + (double)d->uncovered;
    return true;
}

/* The two loops of L-BFGS. Steps are measured in temperatures, so they outlast a cooling. */
static void choose_direction(const smoother *s)
{
    const size_t slots = s->d->slots;
    const int32_t oldest = (int32_t)max64(0, s->remembered - SMOOTHING_HISTORY);
    double factors[SMOOTHING_HISTORY];
    for (size_t slot = 0; slot < slots; slot++)
        s->direction[slot] = -s->gradient[slot];
    for (int32_t k = s->remembered - 1; k >= oldest; k--) {
        const int32_t h = k % SMOOTHING_HISTORY;
        factors[h] = dot(s->steps[h], s->direction, slots) / s->curvatures[h];
        add_multiple(s->direction, -factors[h], s->changes[h], slots);
    }
    for (size_t slot = 0; slot < slots; slot++)
        s->direction[slot] *= s->step_scale * s->stiffness[s->d->pair_of[slot]];
    for (int32_t k = oldest; k < s->remembered; k++) {
        const int32_t h = k % SMOOTHING_HISTORY;
        const double back = dot(s->changes[h], s->direction, slots) / s->curvatures[h];
        add_multiple(s->direction, factors[h] - back, s->steps[h], slots);
    }
}

static void accept_trial(smoother *s, double length)
{
    const decomposition *const d = s->d;
    const int32_t h = s->remembered % SMOOTHING_HISTORY;
    double spread = 0;
    for (size_t slot = 0; slot < d->slots; slot++) {
        const double change = s->trial_gradient[slot] - s->gradient[slot];
        s->steps[h][slot] = length * s->direction[slot];
        s->changes[h][slot] = change;
        spread += change * change * s->stiffness[d->pair_of[slot]];
    }
    memcpy(d->split, s->trial, d->slots * sizeof *s->trial);
    memcpy(s->gradient, s->trial_gradient, d->slots * sizeof *s->trial);
    s->curvatures[h] = dot(s->steps[h], s->changes[h], d->slots);
    const bool is_convex = s->curvatures[h] > 0 && spread > 0;
    s->remembered = is_convex ? s->remembered + 1 : 0;
    s->step_scale = is_convex ? s->curvatures[h] / spread : FIRST_STEP_SCALE;
}

/* Sets `moved` unless no step lowers the value, which it updates. */
static bool take_step(smoother *s, double *value, bool *moved, error *err)
{
    const decomposition *const d = s->d;
    choose_direction(s);
    const double slope = dot(s->direction, s->gradient, d->slots);
    double length = 1, trial_value = 0;
    *moved = false;
    for (int32_t k = 0; k <= MOST_BACKTRACKS && slope < -1e-9 && !*moved; k++) {
        length *= k > 0 ? BACKTRACK : 1;
        for (size_t slot = 0; slot < d->slots; slot++)
            s->trial[slot] = d->split[slot] + length * s->temperature * s->direction[slot];
        if (!evaluate(s, s->trial, &trial_value, s->trial_gradient, err))
            return false;
        *moved = trial_value <= *value + ARMIJO * length * slope;
    }
    if (*moved) {
        accept_trial(s, length);
        *value = trial_value;
    } else {
        s->remembered = 0;
        s->step_scale = FIRST_STEP_SCALE;
    }
    return cancel_point(d->slots, err);
}

bool smoother_descend(smoother *s, double temperature, int32_t steps, const monitor *watch,
                      error *err)
{
    assert(temperature > 0);
    s->temperature = temperature;
    double value = 0;
    bool moved = true, ok = evaluate(s, s->d->split, &value, s->gradient, err);
    const double least_gain = LEAST_PACE * PACE_STEPS * (double)s->d->slots;
    double earlier[PACE_STEPS];
    for (int32_t k = 0; ok && moved && k < steps && !monitor_expired(watch); k++) {
        if (k >= PACE_STEPS && earlier[k % PACE_STEPS] - value < least_gain)
            break;
        earlier[k % PACE_STEPS] = value;
        ok = take_step(s, &value, &moved, err);
    }
    return ok;
}
