#include "prove/sdp/lowrank.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

#include <math.h>
#include <string.h>

enum {
    MAX_FIRST_RANK = 48,
    /* The momentum after k sweeps is k / (k + this). Slow instances need it near 1. */
    MOMENTUM_DELAY = 12,
    SMOOTHING_SWEEPS = 3,
    /* What a factorisation costs for each vertex beyond its operations, in units of work. */
    FACTOR_OVERHEAD = 1500,
};

#define MAX_MOMENTUM 0.995
/* A value near 0 cannot be met to a relative tolerance; this fraction of the weights stands in. */
#define LEAST_SCALE 1e-4
#define SMOOTHING_MOMENTUM 0.2
/* A factorisation is tried when the smooth part of the gradient is so many times the room for
 * raising y. It is tried early and may well fail if it costs less than the sweeps have. */
#define EARLIEST_TRIGGER 0.8
#define LATEST_TRIGGER 0.12
#define TRIGGER_PER_COST 0.4
/* A warm start has been smoothed, and may be good as it is. */
#define WARM_TRIGGER 3.5
/* If it still fails when the gradient is down to this many, the rank is too low. */
#define STALLED_TRIGGER 0.1

/* In new columns: those that round up the rank of a warm start, and those that must grow. */
#define FIRST_NOISE 1e-5
#define WIDENING_NOISE 0.05

/* Keeps what the factor has, and fills further columns with random numbers of this size. */
static bool factor_widen(factor *v, int32_t m, int32_t rank, double noise, rng *r, error *err)
{
    double *vectors = NULL;
    if (!NEW(vectors, (size_t)m * (size_t)rank, err))
        return false;
    for (size_t i = 0; i < (size_t)m; i++) {
        if (!cancel_point((size_t)rank, err)) {
            free(vectors);
            return false;
        }
        double *const vector = vectors + i * (size_t)rank, squares = 0;
        for (size_t k = 0; k < (size_t)rank; k++) {
            vector[k] = k < (size_t)v->rank ? v->vectors[i * (size_t)v->rank + k]
                                            : noise * (rng_unit(r) - 0.5);
            squares += vector[k] * vector[k];
        }
        vector[0] = squares > 0 ? vector[0] : 1;
        const double inverse = squares > 0 ? 1 / sqrt(squares) : 1;
        for (size_t k = 0; k < (size_t)rank; k++)
            vector[k] *= inverse;
    }
    free(v->vectors);
    v->m = m;
    v->rank = rank;
    v->vectors = vectors;
    return true;
}

static double relative_gap(const accuracy *a, double value)
{
    return a->tolerance * fmin(fabs(value - a->origins[0]), fabs(value - a->origins[1]));
}

static double least_gap(const accuracy *a, const spin_graph *g)
{
    return a->tolerance * LEAST_SCALE * (double)(graph_trivial_bound(g) - g->constant);
}

double accuracy_gap(const accuracy *a, const spin_graph *g, double value)
{
    return fmax(relative_gap(a, value), least_gap(a, g));
}

/* Raises y until it is a certificate, or else makes it the trivial one, which drops the cuts. */
static bool certify_somehow(prover *p, certificate *c, double first_try, error *err)
{
    const spin_graph *const g = p->graph;
    const double room = (double)(graph_trivial_bound(g) - g->constant) - certificate_bound(g, c);
    bool accepted = false;
    if (!prover_repair(p, c, (repair_plan){first_try, 4, room}, &accepted, err))
        return false;
    if (!accepted) {
        c->cut_count = 0;
        certificate_make_trivial(g, c);
    }
    return true;
}

typedef struct {
    prover *prover;
    const accuracy *wanted;
    mixer mixer;
    certificate *certificate;
    sdp_outcome *outcome;
    double least_gap, least_margin; /* the parts of `allowed` and `margin` that y does not change */
    bool precise;                   /* single precision has gone as far as it can */
    double failed_at;               /* the shortfall at the last failure with this rank */

    /* Of the last measurement. */
    double gradient;
    double allowed; /* the gap between bound and value */
    double margin;  /* what rounding adds to the bound */
    double room;    /* by which y may be raised */
} solver;

static bool measure(solver *s, error *err)
{
    const spin_graph *const g = s->prover->graph;
    double *const y = s->certificate->y;
    if (!mixer_measure(&s->mixer, y, &s->gradient, err))
        return false;
    s->outcome->relaxed = 0;
    for (int32_t i = 0; i < g->m; i++)
        s->outcome->relaxed += y[i];
    s->allowed = fmax(relative_gap(s->wanted, s->outcome->relaxed), s->least_gap);
    s->margin = s->least_margin + g->m * factorisation_error(g, y);
    /* The rounding margin is paid twice more, by the cushion of a written certificate. */
    s->room = fmax(0.98 * s->allowed - 3 * s->margin, s->margin);
    return true;
}

static bool must_stop(const solver *s, const monitor *watch)
{
    return monitor_expired(watch) || s->outcome->iterations >= s->wanted->iterations;
}

static double momentum(const solver *s)
{
    const double sweeps = (double)s->outcome->iterations;
    return fmin(MAX_MOMENTUM, sweeps / (sweeps + MOMENTUM_DELAY));
}

/* Most of the gradient is the vectors' swing beyond their best directions. A few sweeps with little
 * momentum take that out, and this is about what they leave, over the room. */
static double shortfall(const solver *s)
{
    return (1 - momentum(s)) * s->gradient / s->room;
}

static bool is_ready(const solver *s)
{
    const double factor_work =
        s->prover->flops / FLOPS_PER_UNIT + FACTOR_OVERHEAD * (double)s->prover->graph->m;
    const double cost = (double)s->outcome->iterations * mixer_sweep_work(&s->mixer) / factor_work;
    const double trigger = fmin(fmax(TRIGGER_PER_COST * cost, LATEST_TRIGGER), EARLIEST_TRIGGER);
    return shortfall(s) <=
           fmin(s->outcome->iterations > 0 ? trigger : WARM_TRIGGER, s->failed_at / 2);
}

static bool sweep_for_a_while(solver *s, const monitor *watch, error *err)
{
    int64_t *const k = &s->outcome->iterations;
    for (const int64_t until = *k + 6 + *k / 12; *k < until && !must_stop(s, watch); ++*k)
        if (!mixer_sweep(&s->mixer, momentum(s), err))
            return false;
    return true;
}

/* Sweeps until a factorisation is worth a try, or a limit is reached. Single precision goes as far
 * as it can. */
static bool approach(solver *s, const monitor *watch, error *err)
{
    while (!is_ready(s) && !must_stop(s, watch)) {
        /* Momentum keeps the rounding of earlier sweeps alive. */
        s->precise |= s->gradient * sqrt(1 - momentum(s)) <= s->mixer.blur;
        if (s->precise)
            mixer_use_doubles(&s->mixer);
        else if (!mixer_use_singles(&s->mixer, err))
            return false;
        if (!sweep_for_a_while(s, watch, err) || !measure(s, err))
            return false;
        monitor_show(watch, "sweep %lld, gap about %.1e", (long long)s->outcome->iterations,
                     s->wanted->tolerance * s->gradient / s->allowed);
    }
    return true;
}

/* Leaves y and the value measured in double precision. */
static bool smooth(solver *s, error *err)
{
    if (s->outcome->iterations == 0)
        return true;
    for (int32_t k = 0; k < SMOOTHING_SWEEPS; k++)
        if (!mixer_sweep(&s->mixer, SMOOTHING_MOMENTUM, err))
            return false;
    mixer_use_doubles(&s->mixer);
    return measure(s, err);
}

static bool widen_if_stalled(solver *s, rng *r, error *err)
{
    factor *const v = s->mixer.v;
    /* Some optimum has a rank of at most sqrt(2 m). */
    const int32_t enough = (int32_t)min64(round_to_lanes((int32_t)sqrt(2.0 * v->m) + 2), MAX_RANK);
    if (s->failed_at > STALLED_TRIGGER || v->rank >= enough)
        return true;
    s->failed_at = 2 * LATEST_TRIGGER;
    const int32_t rank = v->rank + SDP_LANES * (1 + v->rank / 64);
    return factor_widen(v, v->m, (int32_t)min64(enough, rank), WIDENING_NOISE, r, err);
}

static bool iterate(solver *s, rng *r, error *err)
{
    const monitor watch = prover_leave_time(s->prover, s->wanted->watch);
    if (!measure(s, err))
        return false;
    for (;;) {
        if (!approach(s, &watch, err))
            return false;
        const bool ready = is_ready(s);
        const double tried_at = shortfall(s);
        bool accepted = false;
        if (!smooth(s, err) ||
            (ready && !prover_try_raising(s->prover, s->certificate, s->room, &accepted, err)))
            return false;
        if (accepted) {
            s->outcome->converged = s->room + 3 * s->margin <= s->allowed;
            return true;
        }
        if (must_stop(s, &watch))
            return certify_somehow(s->prover, s->certificate, fmax(s->gradient, s->room), err);
        s->failed_at = tried_at;
        if (!widen_if_stalled(s, r, err) || !sweep_for_a_while(s, &watch, err) || !measure(s, err))
            return false;
    }
}

/* Optima of real instances have under half the rank that theory allows for, and those of lattices
 * and other graphs of a low degree need still less. */
static int32_t first_rank(const spin_graph *g)
{
    const double rank = fmin(sqrt(2.0 * g->m) / 2.8, 4 * (double)graph_arcs(g) / g->m);
    return (int32_t)clamp64((int64_t)rank, 1, MAX_FIRST_RANK);
}

team *lowrank_team(const spin_graph *g, int32_t threads)
{
    return team_open(threads, (size_t)g->m * (size_t)g->m / 8);
}

bool lowrank_solve(prover *p, const accuracy *wanted, rng *r, factor *v, certificate *c,
                   sdp_outcome *outcome, error *err)
{
    const spin_graph *const g = p->graph;
    *outcome = (sdp_outcome){.converged = graph_arcs(g) == 0};
    if (graph_arcs(g) == 0 || isinf(p->flops)) {
        certificate_make_trivial(g, c);
        return true;
    }
    memset(c->y, 0, (size_t)g->m * sizeof *c->y);
    solver s = {.prover = p,
                .wanted = wanted,
                .certificate = c,
                .outcome = outcome,
                .least_gap = least_gap(wanted, g),
                .least_margin = certificate_bound(g, c),
                .failed_at = INFINITY};
    const int32_t rank = round_to_lanes(v->rank > 0 ? v->rank : first_rank(g));
    const bool ok = factor_widen(v, g->m, rank, FIRST_NOISE, r, err) &&
                    mixer_open(&s.mixer, g, v, p->team, err) && iterate(&s, r, err);
    mixer_close(&s.mixer);
    return ok;
}
