#include "sdp/lapack.h"

#include <math.h>
#include <pthread.h>
#include <sched.h>
#include <stddef.h>

/* Fortran passes the length of each character argument at the end. */
void dpotrf_(const char *uplo, const int *n, double *a, const int *lda, int *info,
             size_t uplo_length);
void dtrsv_(const char *uplo, const char *trans, const char *diag, const int *n, const double *a,
            const int *lda, double *x, const int *step, size_t uplo_length, size_t trans_length,
            size_t diag_length);
void dsterf_(const int *n, double *d, double *e, int *info);
void openblas_set_num_threads(int threads);
/* There only if CHOLMOD was built with OpenMP. */
void omp_set_max_active_levels(int levels) __attribute__((weak));

#ifdef __GLIBC__
/* As it loads, OpenBLAS starts a thread for each CPU that it may use. They spin for a while and
 * reserve memory, and we give them no work. So the process has one CPU until it has loaded. */
static cpu_set_t allowed;

static void hide_cpus(void)
{
    const int current = sched_getcpu();
    cpu_set_t one;
    CPU_ZERO(&one);
    if (current < 0 || current >= CPU_SETSIZE ||
        sched_getaffinity(0, sizeof allowed, &allowed) != 0)
        return;
    CPU_SET((size_t)current, &one);
    sched_setaffinity(0, sizeof one, &one);
}

__attribute__((section(".preinit_array"),
               used)) static void (*const before_libraries)(void) = hide_cpus;

__attribute__((constructor)) static void restore_cpus(void)
{
    if (CPU_COUNT(&allowed) > 0)
        sched_setaffinity(0, sizeof allowed, &allowed);
}
#endif

static void use_one_thread(void)
{
    openblas_set_num_threads(1);
}

void lapack_prepare(void)
{
    static pthread_once_t prepared = PTHREAD_ONCE_INIT;
    pthread_once(&prepared, use_one_thread);
    /* CHOLMOD would start four threads of its own for each of ours. */
    if (omp_set_max_active_levels != NULL)
        omp_set_max_active_levels(0);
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
