#include "prove/sdp/prover.h"

#include "core/base/cancel.h"
#include "core/base/critical_path.h"
#include "core/base/memory.h"
#include "core/base/threshold.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* A graph of a higher mean degree is well connected. */
enum { DENSE_DEGREE = 16 };

/* A vertex is eliminated edge by edge if its neighbours are at most one in so many. */
enum { SPARSE_SHARE = 8 };

/* About ten minutes on one core. */
#define MAX_FLOPS 2e13
/* A sparse factorisation does its flops this much more slowly than a dense one. */
#define SPARSE_SLOWDOWN 2.5
/* Flops in a second on one core: a guess on the slow side, and more than any core does. */
#define SLOW_SPEED 5e9
#define TOP_SPEED 1e11
/* A certificate may take so many tries. */
#define FINAL_FACTORISATIONS 3

/* Vertices that are not each other's neighbours cause no fill among themselves, so they can be
 * eliminated first and edge by edge. Those of less than the mean degree have the first turn. */
static bool open_dense(prover *p, bool with_cuts, error *err)
{
    const spin_graph *const g = p->graph;
    if (!NEW(p->place, g->m, err) || !NEW(p->column, g->m, err))
        return false;
    const size_t mean = graph_arcs(g) / (size_t)g->m, sparse = (size_t)g->m / SPARSE_SHARE;
    const size_t limits[] = {mean - mean / 4, mean, sparse};
    enum { FREE, ELIMINATED = -1, KEPT = 1 };
    for (size_t turn = 0; !with_cuts && turn < COUNT_OF(limits); turn++) {
        for (int32_t i = 0; i < g->m; i++) {
            if (p->place[i] != FREE || graph_degree(g, i) > limits[turn] ||
                graph_degree(g, i) > sparse)
                continue;
            p->place[i] = ELIMINATED;
            EACH_EDGE (k, g, i)
                p->place[g->column[k]] = KEPT;
        }
    }
    int32_t order = 0;
    for (int32_t i = 0; i < g->m; i++)
        p->place[i] = p->place[i] == ELIMINATED ? ELIMINATED : order++;
    return tiled_allocate(&p->dense, order, err);
}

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
    return p->sparse != NULL || open_dense(p, with_cuts, err);
}

void prover_close(prover *p)
{
    sparse_factor_free(p->sparse);
    tiled_free(&p->dense);
    free(p->place);
    free(p->column);
    free(p->trial);
    *p = (prover){0};
}

monitor prover_leave_time(const prover *p, const monitor *watch)
{
    const double left = fmax(0, watch->deadline - clock_seconds());
    return monitor_sooner(watch, fmin(FINAL_FACTORISATIONS * p->flops / SLOW_SPEED, left / 2));
}

/* A step of Cholesky's method for a vertex that no earlier step has touched. */
static void eliminate(const prover *p, int32_t i, double pivot)
{
    const spin_graph *const g = p->graph;
    const double root = sqrt(pivot);
    double *const column = p->column;
    const int32_t *const neighbours = g->column + g->start[i];
    for (size_t a = 0; a < graph_degree(g, i); a++) {
        column[a] = 0.5 * (double)g->weight[g->start[i] + a] / root;
        for (size_t b = 0; b <= a; b++)
            *tiled_entry(&p->dense, p->place[neighbours[a]], p->place[neighbours[b]]) -=
                column[a] * column[b];
    }
}

static bool fill_dense(prover *p, const certificate *c, error *err)
{
    const spin_graph *const g = p->graph;
    const tiled_matrix *const s = &p->dense;
    const int32_t *const place = p->place;
    if (!tiled_clear(&p->dense, p->team, err))
        return false;
    for (int32_t i = 0; i < g->m; i++) {
        const size_t degree = graph_degree(g, i), work = place[i] < 0 ? degree * degree : degree;
        path_book((int64_t)work);
        if (!cancel_point(1 + work, err))
            return false;
        if (place[i] < 0) {
            eliminate(p, i, c->y[i]);
            continue;
        }
        *tiled_entry(s, place[i], place[i]) += c->y[i];
        EACH_EDGE (k, g, i)
            if (place[g->column[k]] > place[i])
                *tiled_entry(s, place[g->column[k]], place[i]) -= 0.5 * (double)g->weight[k];
    }
    for (size_t k = 0; k < c->cut_count; k++) {
        const cut *const one = &c->cuts[k];
        const double half[2] = {0.5 * one->multiplier, -0.5 * one->multiplier};
        for (int32_t a = 0; a < one->size; a++)
            for (int32_t b = a + 1; b < one->size; b++)
                *tiled_entry(s, literal_vertex(one->members[a]), literal_vertex(one->members[b])) -=
                    half[(one->members[a] ^ one->members[b]) & 1];
    }
    path_book(10 * (int64_t)c->cut_count);
    return true;
}

bool prover_test(prover *p, const certificate *c, bool *accepted, error *err)
{
    *accepted = false;
    for (int32_t i = 0; i < p->graph->m; i++)
        if (!(c->y[i] > 0 && isfinite(c->y[i])))
            return true;
    if (c->cut_count > 0 && p->dense.order < p->graph->m)
        return true;
    if (p->sparse != NULL) {
        path_book((int64_t)(p->flops / FLOPS_PER_UNIT));
        return sparse_factor_test(&p->sparse, c->y, accepted, err);
    }
    return p->place == NULL ||
           (fill_dense(p, c, err) && tiled_factorise(&p->dense, p->team, accepted, err));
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
