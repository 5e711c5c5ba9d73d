#include "sdp/certificate.h"

#include "base/memory.h"
#include "base/threshold.h"
#include "sdp/lapack.h"
#include "sdp/sparse_factor.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* A graph of a higher mean degree is well connected. */
enum { DENSE_DEGREE = 16 };

/* About ten minutes on one core. */
#define MAX_FLOPS 2e13
/* A sparse factorisation does its flops this much more slowly than a dense one. */
#define SPARSE_SLOWDOWN 2.5

/* If Cholesky's method completes on a matrix of order m, the factor is exact for one that differs
 * by at most (m + 1) * eps / 2 * trace in norm (Higham, Accuracy and Stability of Numerical
 * Algorithms, theorem 10.3). This is more than twice that. */
static double factorisation_error(const spin_graph *g, const double *y)
{
    double trace = 0;
    for (int32_t i = 0; i < g->m; i++)
        trace += fabs(y[i]);
    return (g->m + 4) * DBL_EPSILON * trace + 1e-280;
}

double certificate_bound(const spin_graph *g, const certificate *c)
{
    exact_sum sum = {0, 0};
    double entries = (double)(graph_ceiling(g) - g->constant);
    for (int32_t i = 0; i < g->m; i++)
        sum_add(&sum, c->y[i]);
    for (size_t k = 0; k < c->cut_count; k++) {
        sum_add(&sum, c->cuts[k].multiplier * cut_allowance(&c->cuts[k]));
        entries += c->cuts[k].multiplier * c->cuts[k].size * cut_allowance(&c->cuts[k]);
    }
    /* An entry of S is a sum of at most one weight and one term for each cut. */
    const double forming = ((double)c->cut_count + 4) * DBL_EPSILON * entries;
    return sum_total(sum) + forming + g->m * factorisation_error(g, c->y);
}

int64_t certificate_lower(const spin_graph *g, lattice values, const certificate *c, int64_t bound)
{
    const double rest = floor(certificate_bound(g, c));
    return rest < (double)(bound - g->constant) && rest > -0x1p61
               ? min64(bound, lattice_floor(values, g->constant + (int64_t)rest))
               : bound;
}

static double dominant_diagonal(const spin_graph *g, int32_t i)
{
    return (double)graph_row_size(g, i) / 2 * (1 + 2 * DBL_EPSILON);
}

void certificate_make_trivial(const spin_graph *g, certificate *c)
{
    for (int32_t i = 0; i < g->m; i++)
        c->y[i] = dominant_diagonal(g, i) * (1 + 8 * DBL_EPSILON);
}

bool certificate_is_trivial(const spin_graph *g, const certificate *c)
{
    for (int32_t i = 0; i < g->m; i++)
        if (!(c->y[i] >= dominant_diagonal(g, i)))
            return false;
    return c->cut_count == 0;
}

void certificate_cushion(const spin_graph *g, certificate *c)
{
    const double cushion = 1.5 * factorisation_error(g, c->y);
    for (int32_t i = 0; i < g->m; i++)
        c->y[i] += cushion;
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
        double flops = INFINITY;
        p->sparse = sparse_factor_plan(g, fmin(p->flops, MAX_FLOPS) / SPARSE_SLOWDOWN, &flops);
        p->flops = p->sparse != NULL ? SPARSE_SLOWDOWN * flops : p->flops;
    }
    if (p->flops > MAX_FLOPS)
        p->flops = INFINITY;
    return p->sparse != NULL || isinf(p->flops) || NEW(p->dense, (size_t)g->m * (size_t)g->m, err);
}

void prover_close(prover *p)
{
    sparse_factor_free(p->sparse);
    free(p->dense);
    free(p->trial);
    *p = (prover){0};
}

static void fill_dense(const spin_graph *g, const certificate *c, double *s)
{
    const size_t m = (size_t)g->m;
    for (size_t i = 0; i < m; i++) {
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
}

bool prover_accepts(prover *p, const certificate *c)
{
    for (int32_t i = 0; i < p->graph->m; i++)
        if (!(c->y[i] > 0 && isfinite(c->y[i])))
            return false;
    if (p->sparse != NULL)
        return c->cut_count == 0 && sparse_factor_accepts(p->sparse, c->y);
    if (p->dense == NULL)
        return false;
    fill_dense(p->graph, c, p->dense);
    return cholesky_factor(p->dense, p->graph->m);
}

bool prover_try_raising(prover *p, certificate *c, double total)
{
    /* Half goes by the size of y, since a heavy row's error is heavy too. */
    const int32_t m = p->graph->m;
    double sum = DBL_MIN;
    for (int32_t i = 0; i < m; i++)
        sum += fabs(c->y[i]);
    for (int32_t i = 0; i < m; i++)
        p->trial[i] = c->y[i] + total / 2 * (1.0 / m + fabs(c->y[i]) / sum);
    const certificate raised = {p->trial, c->cuts, c->cut_count};
    if (!prover_accepts(p, &raised))
        return false;
    memcpy(c->y, p->trial, (size_t)m * sizeof *c->y);
    return true;
}

bool prover_repair(prover *p, certificate *c, double first, double growth, double most)
{
    double total = fmax(first, p->graph->m * factorisation_error(p->graph, c->y));
    while (total < most) {
        if (prover_try_raising(p, c, total))
            return true;
        total *= growth;
    }
    return false;
}
