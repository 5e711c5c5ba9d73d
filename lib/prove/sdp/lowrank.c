#include "prove/sdp/lowrank.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "prove/sdp/kernels.h"

#include <math.h>

enum {
    MAX_FIRST_RANK = 48,
    /* The momentum after k sweeps is k / (k + this). Slow instances need it near 1. */
    MOMENTUM_DELAY = 20,
    /* Rows between two cancellation points. */
    BLOCK_ROWS = 256,
};

#define MAX_MOMENTUM 0.995
/* A value near 0 cannot be met to a relative tolerance; this fraction of the weights stands in. */
#define LEAST_SCALE 1e-4
/* A factorisation is first tried when the gradient is this many times the gap that is allowed. */
#define FIRST_TRIGGER 3.5
/* If it still fails when the gradient is down to this many, the rank is too low. */
#define STALLED_TRIGGER 0.1

/* Keeps what the factor has, and fills further columns with small random numbers. */
static bool factor_widen(factor *v, int32_t m, int32_t rank, rng *r, error *err)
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
                                            : 0.01 * (rng_unit(r) - 0.5);
            squares += vector[k] * vector[k];
        }
        vector[0] = squares > 0 ? vector[0] : 1;
        for (size_t k = 0; squares > 0 && k < (size_t)rank; k++)
            vector[k] /= sqrt(squares);
    }
    free(v->vectors);
    v->m = m;
    v->rank = rank;
    v->vectors = vectors;
    return true;
}

double accuracy_gap(const accuracy *a, const spin_graph *g, double value)
{
    const double size = fmin(fabs(value - a->origins[0]), fabs(value - a->origins[1]));
    return a->tolerance * fmax(size, LEAST_SCALE * (double)(graph_trivial_bound(g) - g->constant));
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
    const spin_graph *graph;
    double *weights;
    factor *v;
    certificate *certificate;
    sdp_outcome *outcome;
    double gradient; /* m times its root mean square: about what y falls short by */
} solver;

static bool mix(const solver *s, double momentum, double *squares, error *err)
{
    const spin_graph *const g = s->graph;
    for (int32_t first = 0; first < g->m; first += BLOCK_ROWS) {
        const row_block rows = {first, (int32_t)min64(first + BLOCK_ROWS, g->m)};
        if (!cancel_point(BLOCK_ROWS + g->start[rows.end] - g->start[first], err))
            return false;
        sdp_kernels()->mix(g, s->weights, s->v->vectors, s->v->rank, momentum, s->certificate->y,
                           rows, squares);
    }
    return true;
}

static bool measure(solver *s, error *err)
{
    double squares = 0;
    if (!mix(s, -1, &squares, err))
        return false;
    s->gradient = sqrt(squares * s->graph->m) / 2;
    s->outcome->relaxed = 0;
    for (int32_t i = 0; i < s->graph->m; i++)
        s->outcome->relaxed += s->certificate->y[i];
    return true;
}

static bool sweep_for_a_while(solver *s, int64_t most, const monitor *watch, error *err)
{
    int64_t *const k = &s->outcome->iterations;
    for (const int64_t until = min64(most, *k + 4 + *k / 16); *k < until && !monitor_expired(watch);
         ++*k) {
        const double momentum = fmin(MAX_MOMENTUM, (double)*k / ((double)*k + MOMENTUM_DELAY));
        double unused = 0;
        if (!mix(s, momentum, &unused, err))
            return false;
    }
    return true;
}

static bool iterate(solver *s, const accuracy *wanted, rng *r, error *err)
{
    const spin_graph *const g = s->graph;
    /* Some optimum has a rank of at most sqrt(2 m). */
    const int32_t enough = (int32_t)min64(round_to_lanes((int32_t)sqrt(2.0 * g->m) + 2), MAX_RANK);
    const monitor watch = prover_leave_time(s->prover, wanted->watch);
    double trigger = FIRST_TRIGGER;
    for (;;) {
        if (!measure(s, err))
            return false;
        /* The rounding margin is paid twice more, by the cushion of a written certificate. */
        const double margin = certificate_bound(g, s->certificate) - s->outcome->relaxed;
        const double allowed = accuracy_gap(wanted, g, s->outcome->relaxed);
        const double room = fmax(0.98 * allowed - 3 * margin, margin);
        monitor_show(&watch, "sweep %lld, gap about %.1e", (long long)s->outcome->iterations,
                     wanted->tolerance * s->gradient / allowed);
        if (s->gradient <= trigger * room) {
            bool accepted = false;
            if (!prover_try_raising(s->prover, s->certificate, room, &accepted, err))
                return false;
            if (accepted) {
                s->outcome->converged = room + 3 * margin <= allowed;
                return true;
            }
            trigger = fmin(trigger, s->gradient / room) / 2;
            if (trigger < STALLED_TRIGGER && s->v->rank < enough) {
                const int32_t rank = s->v->rank + SDP_LANES * (1 + s->v->rank / 32);
                if (!factor_widen(s->v, g->m, (int32_t)min64(enough, rank), r, err) ||
                    !measure(s, err))
                    return false;
                trigger = FIRST_TRIGGER;
            }
        }
        if (monitor_expired(&watch) || s->outcome->iterations >= wanted->iterations)
            return certify_somehow(s->prover, s->certificate, fmax(s->gradient, room), err);
        if (!sweep_for_a_while(s, wanted->iterations, &watch, err))
            return false;
    }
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
    solver s = {.prover = p, .graph = g, .v = v, .certificate = c, .outcome = outcome};
    /* Optima of real instances have under half the rank that theory allows for. */
    const int32_t rank =
        round_to_lanes((int32_t)clamp64((int64_t)(sqrt(2.0 * g->m) / 2.5), 1, MAX_FIRST_RANK));
    if (!factor_widen(v, g->m, v->rank > 0 ? v->rank : rank, r, err) ||
        !NEW(s.weights, graph_arcs(g), err))
        return false;
    bool ok = true;
    for (int32_t i = 0; ok && i < g->m; i++) {
        EACH_EDGE (k, g, i)
            s.weights[k] = (double)g->weight[k];
        ok = cancel_point(graph_degree(g, i), err);
    }
    ok = ok && iterate(&s, wanted, r, err);
    free(s.weights);
    return ok;
}
