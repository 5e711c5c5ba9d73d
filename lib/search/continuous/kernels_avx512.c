/* The product of DCA in AVX-512. */
#include "search/continuous/kernels.h"

#if SIMD_X86
#define VECTOR_BYTES 64
#define MULTIPLY_BATCH multiply_batch_avx512
#include "search/continuous/kernels_table.h"
#endif
