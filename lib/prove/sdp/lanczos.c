#include "prove/sdp/lanczos.h"

#include "core/base/random.h"
#include "prove/sdp/lapack.h"

#include <math.h>

enum { MAX_STEPS = 100 };

static double inner(const double *a, const double *b, int32_t n)
{
    double sum = 0;
    for (int32_t i = 0; i < n; i++)
        sum += a[i] * b[i];
    return sum;
}

/* Lost orthogonality only repeats eigenvalues, so the three-term recurrence is enough. */
double lanczos_greatest(linear_operator apply, void *context, int32_t n, int32_t steps,
                        double *work)
{
    double diagonal[MAX_STEPS], beside[MAX_STEPS];
    double *const previous = work, *const current = work + n, *const next = current + n;
    rng r = rng_seeded(0);
    for (int32_t i = 0; i < n; i++) {
        current[i] = 0;
        next[i] = rng_unit(&r) - 0.5;
    }
    double norm = sqrt(inner(next, next, n)), scale = 0;
    int32_t k = 0;
    for (; k < steps && k < MAX_STEPS && k < n && norm > 1e-12 * scale; k++) {
        for (int32_t i = 0; i < n; i++) {
            previous[i] = current[i];
            current[i] = next[i] / norm;
        }
        if (!apply(context, current, next))
            return NAN;
        diagonal[k] = inner(current, next, n);
        for (int32_t i = 0; i < n; i++)
            next[i] -= diagonal[k] * current[i] + norm * previous[i];
        beside[k] = norm = sqrt(inner(next, next, n));
        scale = fmax(scale, fabs(diagonal[k]) + norm);
    }
    return tridiagonal_greatest(diagonal, beside, k);
}
