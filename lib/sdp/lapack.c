#include "sdp/lapack.h"

#include <math.h>
#include <pthread.h>
#include <stddef.h>

/* Fortran passes the length of each character argument at the end. */
void dpotrf_(const char *uplo, const int *n, double *a, const int *lda, int *info,
             size_t uplo_length);
void dtrsv_(const char *uplo, const char *trans, const char *diag, const int *n, const double *a,
            const int *lda, double *x, const int *step, size_t uplo_length, size_t trans_length,
            size_t diag_length);
void dsterf_(const int *n, double *d, double *e, int *info);
void openblas_set_num_threads(int threads);

static void use_one_thread(void)
{
    openblas_set_num_threads(1);
}

void lapack_prepare(void)
{
    static pthread_once_t prepared = PTHREAD_ONCE_INIT;
    pthread_once(&prepared, use_one_thread);
}

bool cholesky_factor(double *a, int32_t n)
{
    int info = 0;
    lapack_prepare();
    dpotrf_("L", &n, a, &n, &info, 1);
    /* OpenBLAS does not take NaN for a failure. */
    for (size_t i = 0; info == 0 && i < (size_t)n; i++)
        info = !(a[i * (size_t)n + i] > 0 && isfinite(a[i * (size_t)n + i]));
    return info == 0;
}

void cholesky_solve(const double *l, int32_t n, bool transposed, double *x)
{
    const int step = 1;
    dtrsv_("L", transposed ? "T" : "N", "N", &n, l, &n, x, &step, 1, 1, 1);
}

double tridiagonal_greatest(double *diagonal, double *beside, int32_t n)
{
    int info = 0;
    dsterf_(&n, diagonal, beside, &info);
    return info == 0 ? diagonal[n - 1] : NAN;
}
