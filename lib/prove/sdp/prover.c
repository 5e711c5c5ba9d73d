#include "prove/sdp/prover.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/base/threshold.h"
#include "prove/sdp/lapack.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* A graph of a higher mean degree is well connected. */
enum { DENSE_DEGREE = 16 };

/* About ten minutes on one core. */
#define MAX_FLOPS 2e13
/* A sparse factorisation does its flops this much more slowly than a dense one. */
#define SPARSE_SLOWDOWN 2.5
/* Flops in a second on one core: a guess on the slow side, and more than any core does. */
#define SLOW_SPEED 5e9
#define TOP_SPEED 1e11
/* A certificate may take so many tries. */
#define FINAL_FACTORISATIONS 3

bool prover_open(prover *p, const spin_graph *g, bool with_cuts, error *err)
{
    const double m = g->m;
    *p = (prover){.graph = g,
                  .flops = 8 * m * m < memory_installed() / 2 ? m * m * m / 3 : INFINITY};
    if (!NEW(p->trial, g->m, err))
        return false;
    const bool well_connected =
        (double)graph_arcs(g) > DENSE_DEGREE * m && g->m <= threshold(WELL_CONNECTED_FACTOR);
    if (!with_cuts && g->m > threshold(DENSE_FACTOR) && g->m <= threshold(SPARSE_FACTOR) &&
        !well_connected) {
        const double most = fmin(p->flops, MAX_FLOPS) / SPARSE_SLOWDOWN;
        double flops = INFINITY;
        if (!sparse_factor_plan(&p->sparse, g, most, &flops, err))
            return false;
        p->flops = p->sparse != NULL ? SPARSE_SLOWDOWN * flops : p->flops;
    }
    if (p->flops > MAX_FLOPS) {
        p->flops = INFINITY;
        return true;
    }
    if (p->flops > (double)threshold(UNCANCELLED_FLOPS) &&
        cancel_unless_time_for(p->flops / TOP_SPEED))
        return cancel_failure(err);
    return p->sparse != NULL || NEW(p->dense, (size_t)g->m * (size_t)g->m, err);
}

void prover_close(prover *p)
{
    sparse_factor_free(p->sparse);
    free(p->dense);
    free(p->trial);
    *p = (prover){0};
}

monitor prover_leave_time(const prover *p, const monitor *watch)
{
    const double left = fmax(0, watch->deadline - clock_seconds());
    return monitor_sooner(watch, fmin(FINAL_FACTORISATIONS * p->flops / SLOW_SPEED, left / 2));
}

static bool fill_dense(const spin_graph *g, const certificate *c, double *s, error *err)
{
    const size_t m = (size_t)g->m;
    for (size_t i = 0; i < m; i++) {
        if (!cancel_point(m, err))
            return false;
        double *const column = s + i * m;
        memset(column + i, 0, (m - i) * sizeof *s);
        /* Entries above the diagonal are written too, and never read. */
        EACH_EDGE (k, g, i)
            column[g->column[k]] = -0.5 * (double)g->weight[k];
        column[i] = c->y[i];
    }
    for (size_t k = 0; k < c->cut_count; k++) {
        const cut *const one = &c->cuts[k];
        const double half[2] = {0.5 * one->multiplier, -0.5 * one->multiplier};
        for (int32_t a = 0; a < one->size; a++)
            for (int32_t b = a + 1; b < one->size; b++)
                s[(size_t)literal_vertex(one->members[a]) * m +
                  (size_t)literal_vertex(one->members[b])] -=
                    half[(one->members[a] ^ one->members[b]) & 1];
    }
    return true;
}

bool prover_test(prover *p, const certificate *c, bool *accepted, error *err)
{
    *accepted = false;
    for (int32_t i = 0; i < p->graph->m; i++)
        if (!(c->y[i] > 0 && isfinite(c->y[i])))
            return true;
    if (p->sparse != NULL)
        return c->cut_count > 0 || sparse_factor_test(&p->sparse, c->y, accepted, err);
    return p->dense == NULL || (fill_dense(p->graph, c, p->dense, err) &&
                                cholesky_factor(&p->dense, p->graph->m, accepted, err));
}

bool prover_try_raising(prover *p, certificate *c, double total, bool *accepted, error *err)
{
    /* Half goes by the size of y, since a heavy vertex's error is heavy too. */
    const int32_t m = p->graph->m;
    double sum = DBL_MIN;
    for (int32_t i = 0; i < m; i++)
        sum += fabs(c->y[i]);
    for (int32_t i = 0; i < m; i++)
        p->trial[i] = c->y[i] + total / 2 * (1.0 / m + fabs(c->y[i]) / sum);
    const certificate raised = {p->trial, c->cuts, c->cut_count};
    if (!prover_test(p, &raised, accepted, err))
        return false;
    if (*accepted)
        memcpy(c->y, p->trial, (size_t)m * sizeof *c->y);
    return true;
}

bool prover_repair(prover *p, certificate *c, repair_plan plan, bool *accepted, error *err)
{
    double total = fmax(plan.first, p->graph->m * factorisation_error(p->graph, c->y));
    *accepted = false;
    while (!*accepted && total < plan.most) {
        if (!prover_try_raising(p, c, total, accepted, err))
            return false;
        total *= plan.growth;
    }
    return true;
}
