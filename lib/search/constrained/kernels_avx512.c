/* The kernel of the constrained walk in AVX-512. */
#include "search/constrained/kernels.h"

#if SIMD_X86
#define PICK_MERIT pick_merit_avx512
#include "search/constrained/kernels_table.h"
#endif
