#include "bound/strength.h"

#include "base/memory.h"
#include "sdp/lowrank.h"
#include "spin/model.h"

#include <math.h>

enum { MOST_RUNGS = 9, RUNG_FACTOR = 4, MOST_SWEEPS = 1500, LEAST_SWEEPS = 30 };

/* The first strength, in mean sizes of the objective's coefficients. */
#define FIRST_RUNG (1.0 / 16)
#define TOLERANCE 1e-3
/* Edges visited at each rung. */
#define RUNG_WORK 3e7
/* A dense expansion of more terms is left out, as its factorisations would take minutes. */
#define MOST_TERMS 2e7

/* The bound, turned so that less is better. */
static bool try_strength(const problem *p, size_t fixings, double strength, const monitor *watch,
                         factor *v, double *bound, error *err)
{
    working_model w;
    spin_model model = {0};
    prover prove = {0};
    certificate c = {0};
    sdp_outcome outcome;
    rng random = rng_seeded(1);
    bool ok = working_relaxed(p, fixings, strength, &w, err) && spin_model_build(&w, &model, err) &&
              NEW(c.y, model.graph.m, err) && prover_open(&prove, &model.graph, false, err);
    if (ok) {
        const double zero = -(double)model.graph.constant - model.sign * model.offset / model.unit;
        const double sweeps = RUNG_WORK / (double)(graph_arcs(&model.graph) + 1);
        const accuracy wanted = {
            TOLERANCE, {zero, zero}, (int64_t)fmin(fmax(sweeps, LEAST_SWEEPS), MOST_SWEEPS), watch};
        ok = lowrank_solve(&prove, &wanted, &random, v, &c, &outcome, err);
    }
    if (ok)
        *bound = model.sign * spin_model_real_bound(&model, certificate_bound(&model.graph, &c));
    prover_close(&prove);
    free(c.y);
    graph_free(&model.graph);
    working_free(&w);
    return ok;
}

bool choose_strength(const problem *p, size_t fixings, const monitor *watch, double *strength,
                     error *err)
{
    const form *const f = &p->objectives[0].function;
    const double size = form_measure(&(form){.terms = f->terms, .count = f->count}).magnitude;
    double terms = 0, best = INFINITY, tried = FIRST_RUNG * size / fmax((double)f->count, 1);
    for (size_t k = 0; k < p->constraint_count; k++)
        terms += (double)p->constraints[k].row.count * (double)p->constraints[k].row.count / 2;
    *strength = 0;
    if (terms == 0 || terms > MOST_TERMS || size == 0)
        return true;
    factor v = {0};
    bool ok = try_strength(p, fixings, 0, watch, &v, &best, err);
    free(v.rows);
    v = (factor){0};
    for (int32_t rung = 0, misses = 0;
         ok && rung < MOST_RUNGS && misses < 2 && !monitor_expired(watch); rung++) {
        double bound = 0;
        ok = try_strength(p, fixings, tried, watch, &v, &bound, err);
        const bool better = bound < best - TOLERANCE * fabs(best);
        misses = better ? 0 : misses + (*strength > 0 || rung >= 2);
        *strength = better ? tried : *strength;
        best = better ? bound : best;
        tried *= RUNG_FACTOR;
    }
    free(v.rows);
    return ok;
}
