#include "sdp/sparse_factor.h"

#include "base/memory.h"
#include "sdp/lapack.h"

#include <math.h>
#include <suitesparse/cholmod.h>

/* Bytes for each entry of the factor, with the padding of supernodes and the workspace. */
enum { BYTES_PER_ENTRY = 16 };

struct sparse_factor {
    cholmod_common common;
    cholmod_sparse *matrix; /* the lower triangle; each column starts with its diagonal */
    cholmod_factor *factor;
};

static void fill(const spin_graph *g, cholmod_sparse *matrix)
{
    int64_t *const start = matrix->p, *const row = matrix->i, at = 0;
    double *const value = matrix->x;
    for (int32_t i = 0; i < g->m; i++) {
        start[i] = at;
        row[at] = i;
        value[at++] = 0;
        EACH_EDGE (k, g, i) {
            if (g->column[k] > i) {
                row[at] = g->column[k];
                value[at++] = -0.5 * (double)g->weight[k];
            }
        }
    }
    start[g->m] = at;
}

sparse_factor *sparse_factor_plan(const spin_graph *g, double most_flops, double *flops)
{
    sparse_factor *const f = calloc(1, sizeof *f);
    if (f == NULL)
        return NULL;
    lapack_prepare();
    cholmod_common *const common = &f->common;
    cholmod_l_start(common);
    common->print = 0;
    common->nmethods = 1;
    common->method[0].ordering = CHOLMOD_AMD;
    /* The other method is LDL', which completes on indefinite matrices too. */
    common->supernodal = CHOLMOD_SUPERNODAL;
    common->quick_return_if_not_posdef = true;
    const size_t m = (size_t)g->m;
    f->matrix = cholmod_l_allocate_sparse(m, m, m + graph_arcs(g) / 2, false, true, -1,
                                          CHOLMOD_REAL, common);
    if (f->matrix != NULL) {
        fill(g, f->matrix);
        f->factor = cholmod_l_analyze(f->matrix, common);
    }
    *flops = common->fl;
    if (f->factor != NULL && common->fl <= most_flops &&
        BYTES_PER_ENTRY * common->lnz < memory_installed() / 2)
        return f;
    sparse_factor_free(f);
    return NULL;
}

bool sparse_factor_accepts(sparse_factor *f, const double *y)
{
    const int64_t *const start = f->matrix->p;
    for (size_t i = 0; i < f->matrix->ncol; i++)
        ((double *)f->matrix->x)[start[i]] = y[i];
    if (!cholmod_l_factorize(f->matrix, f->factor, &f->common) || f->common.status != CHOLMOD_OK ||
        f->factor->minor != f->factor->n)
        return false;
    /* It is 0 if the factor's diagonal has a NaN. */
    const double ratio = cholmod_l_rcond(f->factor, &f->common);
    return ratio > 0 && isfinite(ratio);
}

void sparse_factor_free(sparse_factor *f)
{
    if (f == NULL)
        return;
    cholmod_l_free_factor(&f->factor, &f->common);
    cholmod_l_free_sparse(&f->matrix, &f->common);
    cholmod_l_finish(&f->common);
    free(f);
}
