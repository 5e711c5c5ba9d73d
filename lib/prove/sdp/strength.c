#include "prove/sdp/strength.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/base/threshold.h"
#include "prove/spin/model.h"

#include <math.h>

enum {
    MOST_TRIALS = 9,
    STRENGTH_FACTOR = 4,
    MOST_SWEEPS = 1500,
    LEAST_SWEEPS = 30,
    MOST_MISSES = 2
};

/* The first strength, in mean sizes of the objective's coefficients. */
#define FIRST_STRENGTH (1.0 / 16)
#define TOLERANCE 1e-3
/* Terms visited at each strength. */
#define TRIAL_WORK 2e7

/* Goes on from run->v. Sets the bound, turned so that less is better. */
static bool try_strength(const problem *p, size_t fixings, const monitor *watch,
                         strength_choice *run, double *bound, error *err)
{
    working_model w;
    spin_model model = {0};
    prover prove = {0};
    certificate c = {0};
    sdp_outcome outcome;
    rng random = rng_seeded(1);
    bool ok = working_relaxed(p, fixings, run->strength, &w, err) &&
              spin_model_build(&w, &model, err) && NEW(c.y, model.graph.m, err) &&
              prover_open(&prove, &model.graph, false, err);
    if (ok) {
        const double zero = -(double)model.graph.constant - model.sign * model.offset / model.unit;
        const accuracy wanted = {TOLERANCE, {zero, zero}, run->sweeps, watch};
        ok = lowrank_solve(&prove, &wanted, &random, &run->v, &c, &outcome, err);
    }
    if (ok)
        *bound =
            model.sign * spin_model_real_bound(&model, certificate_bound(&model.graph, &c)).value;
    prover_close(&prove);
    free(c.y);
    graph_free(&model.graph);
    working_free(&w);
    return ok;
}

static bool keep(const strength_choice *run, strength_choice *choice, error *err)
{
    const size_t entries = (size_t)run->v.m * (size_t)run->v.rank;
    free(choice->v.vectors);
    *choice = *run;
    if (!NEW(choice->v.vectors, entries, err))
        return false;
    for (size_t k = 0; k < entries; k++)
        choice->v.vectors[k] = run->v.vectors[k];
    return true;
}

static bool try_strengths(const problem *p, size_t fixings, const monitor *watch,
                          strength_choice *choice, error *err)
{
    const form *const f = &p->objectives[0].function;
    double terms = 0, best = INFINITY;
    for (size_t k = 0; k < p->constraint_count; k++)
        terms += (double)p->constraints[k].row.count * (double)p->constraints[k].row.count / 2;
    *choice = (strength_choice){0};
    if (terms == 0 || terms > (double)threshold(PENALISED_TERMS))
        return true;
    const double size = form_measure(&(form){.terms = f->terms, .count = f->count}).magnitude;
    strength_choice run = {.sweeps = clamp64((int64_t)(TRIAL_WORK / (terms + (double)f->count)),
                                             LEAST_SWEEPS, MOST_SWEEPS)};
    bool ok = try_strength(p, fixings, watch, &run, &best, err);
    free(run.v.vectors);
    run.v = (factor){0};
    run.strength = FIRST_STRENGTH * size / fmax((double)f->count, 1);
    for (int32_t trial = 0, misses = 0;
         ok && size > 0 && trial < MOST_TRIALS && misses < MOST_MISSES && !monitor_expired(watch);
         trial++) {
        double bound = 0;
        ok = try_strength(p, fixings, watch, &run, &bound, err);
        const bool better = ok && bound < best - TOLERANCE * fabs(best);
        /* The first strengths may be too weak to tell. */
        misses = better ? 0 : misses + (choice->strength > 0 || trial >= MOST_MISSES);
        best = better ? bound : best;
        ok = ok && (!better || keep(&run, choice, err));
        run.strength *= STRENGTH_FACTOR;
    }
    free(run.v.vectors);
    return ok;
}

bool choose_strength(const problem *p, size_t fixings, const monitor *watch,
                     strength_choice *choice, error *err)
{
    const monitor own = monitor_alone(watch);
    cancel_scope scope;
    cancel_open(&scope, &own);
    return cancel_close(&scope, try_strengths(p, fixings, &own, choice, err));
}
