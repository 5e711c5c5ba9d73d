/* The semidefinite kernels of each instruction set, against plain loops in double precision. */
#include "support.h"

#include "prove/sdp/kernels.h"

enum { MOST = 64 };

static float w[MOST * MOST], v[MOST * MOST], transposed[MOST * MOST], x[MOST * MOST], row[MOST];

static bool near(double a, double b)
{
    return fabs(a - b) < 1e-4;
}

static double product(int i, int j, int rank)
{
    double sum = 0;
    for (int k = 0; k < rank; k++)
        sum += (double)w[i * rank + k] * w[j * rank + k];
    return sum;
}

static void check_products(const sdp_kernel_table *k, int m, int stride, int rank)
{
    k->normalise(w, m, rank, v, transposed, stride, row);
    for (int lower = 1; lower >= 0; lower--) {
        k->multiply(v, transposed, x, stride, rank, stride, lower);
        for (int i = 0; i < m; i++)
            for (int j = 0; j < (lower ? i + 1 : m); j++)
                CHECK(near(x[i * stride + j],
                           product(i, j, rank) / sqrt(product(i, i, rank) * product(j, j, rank))));
    }
    const size_t size = (size_t)stride * (size_t)rank;
    CHECK(near(k->dot(v, v, size), m));
    CHECK(near(k->combine(transposed, 3, v, -1, v, v, size), 2 * m));
    float along[MOST];
    k->project(transposed, v, row, m, rank, along);
    CHECK(near(along[m - 1], 2) && near(k->dot(transposed, transposed, size), 0));
}

static void check_separation(const sdp_kernel_table *k, int m, int stride)
{
    const int i = m - 1;
    k->triangle_violations(x, stride, i, row);
    for (int j = 1; j < i; j++) {
        double earlier = -1, any = 0;
        for (int t = 0; t < m; t++) {
            const double a = x[i * stride + j], b = x[i * stride + t], c = x[j * stride + t];
            const double violation = fmax(fabs(b + c) - a, fabs(b - c) + a) - 1;
            earlier = t < j ? fmax(earlier, violation) : earlier;
            any = fmax(any, violation);
        }
        CHECK(row[j] > earlier - 1e-4 && row[j] < any + 1e-4);
    }
    const uint16_t members[] = {0, 3};
    float found = 0;
    const literal l = k->most_opposed(x, stride, members, 2, row, &found);
    CHECK(near(found, literal_sign(l) * (x[literal_vertex(l)] - x[stride + literal_vertex(l)])));
    for (int t = 2; t < m; t++)
        CHECK(fabsf(x[t] - x[stride + t]) <= 1e-4 - found);
}

int main(void)
{
    rng r = rng_seeded(6);
    for (trial_number = 0; trial_number < 100; trial_number++) {
        const int m = 3 + rng_below(&r, MOST - 3), rank = SDP_LANES * (1 + rng_below(&r, 8));
        for (int k = 0; k < MOST * MOST; k++) {
            w[k] = (float)(rng_unit(&r) - 0.5) * (k % rank < 2 ? 9.0F : 1.0F);
            v[k] = 0;
        }
        simd_active =
            trial_number % 2 == 1 && simd_supported(SIMD_AVX2) ? SIMD_AVX2 : SIMD_PORTABLE;
        check_products(sdp_kernels(), m, round_to_lanes(m), rank);
        check_separation(sdp_kernels(), m, round_to_lanes(m));
    }
    return 0;
}
