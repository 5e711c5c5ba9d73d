/* The semidefinite kernels in AVX2. */
#include "prove/sdp/kernels.h"

#if SIMD_X86
#include <immintrin.h>

#define VECTOR_BYTES 32
#define KERNEL_TABLE sdp_kernels_avx2

#define GREATER(a, b) ((floats)_mm256_max_ps((__m256)(a), (__m256)(b)))
#define FIRST_LANE(mask) (__builtin_ffs(_mm256_movemask_ps((__m256)(mask))) - 1)
#define FOLD(v, operation)                                        \
    ((v) = operation(v, (floats)_mm256_permute2f128_ps(v, v, 1)), \
     (v) = operation(v, (floats)_mm256_permute_ps(v, 0x4E)),      \
     (v) = operation(v, (floats)_mm256_permute_ps(v, 0xB1)))

#include "prove/sdp/kernels_table.h"
#endif
