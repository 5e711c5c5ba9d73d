/* The kernels of the constrained walks in AVX2. */
#include "search/constrained/kernels.h"

#if SIMD_X86
#define ROW_KERNELS row_kernels_avx2
#include "search/constrained/kernels_table.h"
#endif
