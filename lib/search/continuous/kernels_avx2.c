/* The product of DCA in AVX2. */
#include "search/continuous/kernels.h"

#if SIMD_X86
#define VECTOR_BYTES 32
#define MULTIPLY_BATCH multiply_batch_avx2
#include "search/continuous/kernels_table.h"
#endif
