#include "core/base/arithmetic.h"

#include <math.h>

int64_t gcd64(int64_t a, int64_t b)
{
    while (a != 0) {
        /* Many CPUs divide several times faster in 32 bits. */
        const bool narrow = (uint64_t)(abs64(a) | abs64(b)) <= INT32_MAX;
        const int64_t rest = narrow ? (int32_t)b % (int32_t)a : b % a;
        b = a;
        a = rest;
    }
    return abs64(b);
}

double steady_log(double value)
{
    /* log m = 2 (z + z^3/3 + z^5/5 + ...) with z = (m - 1) / (m + 1). */
    int exponent = 0;
    const double m = frexp(value, &exponent);
    const double z = (m - 1) / (m + 1);
    double series = 0;
    for (int32_t k = 21; k >= 1; k -= 2)
        series = series * z * z + 1.0 / k;
    return 2 * z * series + exponent * M_LN2;
}
