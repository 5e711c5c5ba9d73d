#include "prove/sdp/certificate.h"

#include <float.h>
#include <math.h>

/* If Cholesky's method completes on a matrix of order m, the factor is exact for one that differs
 * by at most (m + 1) * eps / 2 * trace in norm (Higham, Accuracy and Stability of Numerical
 * Algorithms, theorem 10.3). This is more than twice that. */
double factorisation_error(const spin_graph *g, const double *y)
{
    double trace = 0;
    for (int32_t i = 0; i < g->m; i++)
        trace += fabs(y[i]);
    return (g->m + 4) * DBL_EPSILON * trace + 1e-280;
}

double certificate_bound(const spin_graph *g, const certificate *c)
{
    exact_sum sum = {0, 0};
    double entries = (double)(graph_trivial_bound(g) - g->constant);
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

int64_t bound_lower(const spin_graph *g, lattice values, double proven, int64_t bound)
{
    const double rest = fmax(floor(proven), -0x1p61);
    return !isnan(proven) && rest < (double)(bound - g->constant)
               ? min64(bound, lattice_floor(values, g->constant + (int64_t)rest))
               : bound;
}

int64_t certificate_lower(const spin_graph *g, lattice values, const certificate *c, int64_t bound)
{
    const double proven = certificate_bound(g, c);
    return proven > -0x1p61 ? bound_lower(g, values, proven, bound) : bound;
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

void certificate_add_margin(const spin_graph *g, certificate *c)
{
    const double cushion = 1.5 * factorisation_error(g, c->y);
    for (int32_t i = 0; i < g->m; i++)
        c->y[i] += cushion;
}
