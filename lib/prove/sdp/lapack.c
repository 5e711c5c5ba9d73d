#include "prove/sdp/lapack.h"

#include "core/base/abandon.h"
#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/base/ordered_jobs.h"
#include "core/base/threshold.h"

#include <math.h>
#include <pthread.h>
#include <sched.h>
#include <semaphore.h>

/* Fortran passes the length of each character argument at the end. */
void dpotrf_(const char *uplo, const int *n, double *a, const int *lda, int *info,
             size_t uplo_length);
void dtrsv_(const char *uplo, const char *trans, const char *diag, const int *n, const double *a,
            const int *lda, double *x, const int *step, size_t uplo_length, size_t trans_length,
            size_t diag_length);
void dsterf_(const int *n, double *d, double *e, int *info);
void openblas_set_num_threads(int threads);
void *blas_memory_alloc(int position);
void blas_memory_free(void *buffer);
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

enum {
    /* OpenBLAS maps this much for each call that is under way, and keeps it. */
    BUFFER_BYTES = 128 << 20,
    /* Under a memory cap, the buffers after the first get an eighth of it. */
    CAP_PER_BUFFER = 8 * BUFFER_BYTES,
};

/* Under a cap, no more calls run at once than there are buffers, so OpenBLAS never needs another.
 */
static sem_t idle_buffers;
static atomic_bool has_buffers;

static int32_t count_buffers(void)
{
    const double most = isfinite(memory_cap()) ? 1 + memory_cap() / CAP_PER_BUFFER : 1;
    return (int32_t)fmin(most, fmin(available_cpus(), JOB_SLOTS));
}

static void map_buffers(void)
{
    if (has_buffers)
        return;
    void *buffers[JOB_SLOTS];
    const int32_t count = count_buffers();
    openblas_set_num_threads(1);
    for (int32_t k = 0; k < count; k++)
        buffers[k] = blas_memory_alloc(0);
    for (int32_t k = 0; k < count; k++)
        blas_memory_free(buffers[k]);
    sem_init(&idle_buffers, 0, (unsigned)count);
    has_buffers = true;
}

static bool await_buffer(error *err)
{
    for (;;) {
        const struct timespec wake = cancel_next_look();
        if (sem_timedwait(&idle_buffers, &wake) == 0)
            return true;
        if (cancel_unless_time_for(0))
            return cancel_failure(err);
    }
}

bool lapack_enter(error *err)
{
    /* Another thread may have mapped them in the meantime, and left no room for a second set. */
    if (!has_buffers &&
        !memory_hand_over((size_t)count_buffers() * BUFFER_BYTES, map_buffers, err) && !has_buffers)
        return false;
    /* CHOLMOD would start four threads of its own for each of ours. */
    if (omp_set_max_active_levels != NULL)
        omp_set_max_active_levels(0);
    return !isfinite(memory_cap()) || await_buffer(err);
}

void lapack_leave(void)
{
    if (isfinite(memory_cap()))
        sem_post(&idle_buffers);
}

typedef struct {
    double *a;
    int32_t n;
    bool ok, definite;
    error err;
} cholesky_call;

bool cholesky_entered(double *a, int32_t n, int32_t stride)
{
    int info = 0;
    dpotrf_("L", &n, a, &stride, &info, 1);
    /* OpenBLAS does not take NaN for a failure. */
    for (size_t i = 0; info == 0 && i < (size_t)n; i++)
        info = !(a[i * (size_t)stride + i] > 0 && isfinite(a[i * (size_t)stride + i]));
    return info == 0;
}

static bool factor_here(double *a, int32_t n, bool *definite, error *err)
{
    if (!lapack_enter(err))
        return false;
    *definite = cholesky_entered(a, n, n);
    lapack_leave();
    return true;
}

static void run_call(void *context)
{
    cholesky_call *const call = context;
    call->ok = factor_here(call->a, call->n, &call->definite, &call->err);
}

static void discard_call(void *context)
{
    free(((cholesky_call *)context)->a);
    free(context);
}

bool cholesky_factor(double **a, int32_t n, bool *definite, error *err)
{
    *definite = false;
    if ((double)n * n * n / 3 <= (double)threshold(UNCANCELLED_FLOPS))
        return factor_here(*a, n, definite, err);
    cholesky_call *call = NULL;
    if (!NEW(call, 1, err))
        return false;
    call->a = *a;
    call->n = n;
    *a = NULL;
    if (!call_or_abandon((library_call){call, run_call, discard_call}, err))
        return false;
    *a = call->a;
    *definite = call->definite;
    const bool ok = call->ok || FAIL(err, "%s", call->err.message);
    free(call);
    return ok;
}

bool cholesky_solve(const double *l, int32_t n, bool transposed, double *x, error *err)
{
    const int step = 1;
    if (!cancel_point((size_t)n * (size_t)n / 2, err) || !lapack_enter(err))
        return false;
    dtrsv_("L", transposed ? "T" : "N", "N", &n, l, &n, x, &step, 1, 1, 1);
    lapack_leave();
    return true;
}

double tridiagonal_greatest(double *diagonal, double *beside, int32_t n)
{
    int info = 0;
    dsterf_(&n, diagonal, beside, &info);
    return info == 0 ? diagonal[n - 1] : NAN;
}
