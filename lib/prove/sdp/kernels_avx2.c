/* The semidefinite kernels in AVX2. */
#include "prove/sdp/kernels.h"

#if SIMD_X86
#include <immintrin.h>

#define VECTOR_BYTES 32
#define KERNEL_TABLE sdp_kernels_avx2

#define GREATER(a, b) ((floats)_mm256_max_ps(a, b))
#define ZIP(a, b, halves) \
    ((floats)_mm256_permute2f128_ps(_mm256_unpacklo_ps(a, b), _mm256_unpackhi_ps(a, b), halves))
#define ZIP_LOW(a, b) ZIP(a, b, 0x20)
#define ZIP_HIGH(a, b) ZIP(a, b, 0x31)
#define FOLD(v, operation)                                        \
    ((v) = operation(v, (floats)_mm256_permute2f128_ps(v, v, 1)), \
     (v) = operation(v, (floats)_mm256_permute_ps(v, 0x4E)),      \
     (v) = operation(v, (floats)_mm256_permute_ps(v, 0xB1)))

#include "prove/sdp/kernels_table.h"
#endif
