#include "prove/sdp/sparse_factor.h"

#include "core/base/abandon.h"
#include "core/base/memory.h"
#include "prove/sdp/lapack.h"

#include <math.h>
#include <suitesparse/cholmod.h>

/* Bytes for each entry of the factor, with the padding of supernodes and the workspace. */
enum { BYTES_PER_ENTRY = 16 };

struct sparse_factor {
    cholmod_common common;
    cholmod_sparse *matrix; /* the lower triangle; each column starts with its diagonal */
    cholmod_factor *factor;
    /* The outcome of the last call. */
    bool ok, definite;
    error err;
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

/* A status above CHOLMOD_OK is a warning, as for a matrix that is not definite. */
static bool check_status(sparse_factor *f)
{
    const int status = f->common.status;
    if (status == CHOLMOD_OUT_OF_MEMORY || status == CHOLMOD_TOO_LARGE)
        return FAIL(&f->err, "out of memory: a sparse factorisation needs more");
    return status >= CHOLMOD_OK || FAIL(&f->err, "CHOLMOD failed with status %d", status);
}

static void analyse(void *context)
{
    sparse_factor *const f = context;
    f->factor = cholmod_l_analyze(f->matrix, &f->common);
    f->ok = check_status(f) && GUARD(f->factor != NULL, &f->err);
}

static bool judge_factor(sparse_factor *f, bool completed)
{
    if (!check_status(f))
        return false;
    if (!completed || f->common.status != CHOLMOD_OK || f->factor->minor != f->factor->n)
        return true;
    if (!f->factor->is_ll)
        return FAIL(&f->err, "this build of CHOLMOD factorises as LDL', which proves no bound; "
                             "install one with its supernodal module");
    /* It is 0 if the factor's diagonal has a NaN. */
    const double ratio = cholmod_l_rcond(f->factor, &f->common);
    f->definite = ratio > 0 && isfinite(ratio);
    return true;
}

static void factorise(void *context)
{
    sparse_factor *const f = context;
    f->definite = false;
    f->ok = lapack_enter(&f->err);
    if (!f->ok)
        return;
    const bool completed = cholmod_l_factorize(f->matrix, f->factor, &f->common);
    lapack_leave();
    f->ok = judge_factor(f, completed);
}

static void discard(void *context)
{
    sparse_factor_free(context);
}

static bool fail_and_free(sparse_factor **f, error *err)
{
    *err = (*f)->err;
    sparse_factor_free(*f);
    *f = NULL;
    return false;
}

static bool call(sparse_factor **f, void (*run)(void *context), error *err)
{
    if (call_or_abandon((library_call){*f, run, discard}, err))
        return (*f)->ok || fail_and_free(f, err);
    *f = NULL;
    return false;
}

bool sparse_factor_plan(sparse_factor **f, const spin_graph *g, double most_flops, double *flops,
                        error *err)
{
    if (!NEW(*f, 1, err))
        return false;
    cholmod_common *const common = &(*f)->common;
    cholmod_l_start(common);
    common->print = 0;
    common->nmethods = 1;
    common->method[0].ordering = CHOLMOD_AMD;
    common->supernodal = CHOLMOD_SUPERNODAL;
    /* Without its supernodal module CHOLMOD would use LDL', which completes on indefinite matrices
     * too. */
    common->final_ll = true;
    common->quick_return_if_not_posdef = true;
    const size_t m = (size_t)g->m;
    (*f)->matrix = cholmod_l_allocate_sparse(m, m, m + graph_arcs(g) / 2, false, true, -1,
                                             CHOLMOD_REAL, common);
    if (!check_status(*f))
        return fail_and_free(f, err);
    fill(g, (*f)->matrix);
    if (!call(f, analyse, err))
        return false;
    *flops = common->fl;
    if (common->fl > most_flops || BYTES_PER_ENTRY * common->lnz >= memory_installed() / 2) {
        sparse_factor_free(*f);
        *f = NULL;
    }
    return true;
}

bool sparse_factor_test(sparse_factor **f, const double *y, bool *definite, error *err)
{
    const cholmod_sparse *const matrix = (*f)->matrix;
    const int64_t *const start = matrix->p;
    for (size_t i = 0; i < matrix->ncol; i++)
        ((double *)matrix->x)[start[i]] = y[i];
    const bool ok = call(f, factorise, err);
    *definite = ok && (*f)->definite;
    return ok;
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
