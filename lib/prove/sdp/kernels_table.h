/* Defines KERNEL_TABLE. The including file defines VECTOR_BYTES and what vector C lacks:
 *
 *   GREATER(a, b)        lane by lane; b where a is NaN
 *   ZIP_LOW(a, b)        the lanes of their first halves in turn, and ZIP_HIGH of their second
 *   FOLD(v, operation)   combines all lanes of v, and leaves the outcome in each
 */
#include <math.h>
#include <string.h>

#define ALWAYS_INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 16")
#define PLUS(a, b) ((a) + (b))

typedef float floats __attribute__((vector_size(VECTOR_BYTES), aligned(4), may_alias));
typedef int32_t ints __attribute__((vector_size(VECTOR_BYTES), aligned(4), may_alias));
typedef double doubles __attribute__((vector_size(VECTOR_BYTES), aligned(8), may_alias));

/* So many sums side by side keep the multipliers of a CPU busy. */
enum { FLOATS = VECTOR_BYTES / 4, DOUBLES = VECTOR_BYTES / 8, SUMS = 8 };

#define ZIP_ROUNDS __builtin_ctz(FLOATS)
#define AT(pointer) (*(floats *)(pointer))
#define READ(pointer) (*(const floats *)(pointer))

ALWAYS_INLINE float total(floats v)
{
    FOLD(v, PLUS);
    return v[0];
}

/* These set the totals of so many vectors, which they may overwrite. The totals fill vectors. */
ALWAYS_INLINE void totals_singles(floats *v, size_t count, float *totals)
{
    for (size_t first = 0; first < count; first += FLOATS, v += FLOATS) {
        UNROLLED
        for (int32_t round = 1; round <= ZIP_ROUNDS; round++) {
            const size_t half = FLOATS >> round;
            UNROLLED
            for (size_t k = 0; k < half; k++)
                v[k] = ZIP_LOW(v[k], v[k + half]) + ZIP_HIGH(v[k], v[k + half]);
        }
        AT(totals + first) = v[0];
    }
}

ALWAYS_INLINE void totals_doubles(const doubles *v, size_t count, double *totals)
{
    for (size_t r = 0; r < count; r++) {
        totals[r] = 0;
        UNROLLED
        for (size_t k = 0; k < DOUBLES; k++)
            totals[r] += v[r][k];
    }
}

#define real float
#define reals floats
#define NAMED(name) name##_singles
#define WEIGHTS(step) ((step)->weights)
#define ROOT sqrtf
#include "prove/sdp/kernels_mix.h"

#define real double
#define reals doubles
#define NAMED(name) name##_doubles
#define WEIGHTS(step) ((step)->graph->weight)
#define ROOT sqrt
#include "prove/sdp/kernels_mix.h"

#include "prove/sdp/kernels_cuts.h"
#include "prove/sdp/kernels_panels.h"

const sdp_kernel_table KERNEL_TABLE = {
    .mix_singles = mix_singles,
    .mix_doubles = mix_doubles,
    .form_products = form_products,
    .unpack = unpack,
    .multiply = multiply,
    .column_products = column_products,
    .move = move,
    .scale_gradient = scale_gradient,
    .align = align,
    .dot = dot,
    .combine = combine,
    .weigh_cuts = weigh_cuts,
    .add_forces = add_forces,
    .triangle_violations = triangle_violations,
    .most_opposed = most_opposed,
};
