/* The semidefinite kernels in AVX-512. */
#include "prove/sdp/kernels.h"

#if SIMD_X86
#include <immintrin.h>

#define VECTOR_BYTES 64
#define KERNEL_TABLE sdp_kernels_avx512

#define GREATER(a, b) ((floats)_mm512_max_ps(a, b))
#define ZIP(a, b, first)                                                                        \
    ((floats)_mm512_permutex2var_ps(                                                            \
        a, (__m512i)((ints){0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23} + (first)), \
        b))
#define ZIP_LOW(a, b) ZIP(a, b, 0)
#define ZIP_HIGH(a, b) ZIP(a, b, 8)
#define FOLD(v, operation)                                         \
    ((v) = operation(v, (floats)_mm512_shuffle_f32x4(v, v, 0x4E)), \
     (v) = operation(v, (floats)_mm512_shuffle_f32x4(v, v, 0xB1)), \
     (v) = operation(v, (floats)_mm512_permute_ps(v, 0x4E)),       \
     (v) = operation(v, (floats)_mm512_permute_ps(v, 0xB1)))

#include "prove/sdp/kernels_table.h"
#endif
