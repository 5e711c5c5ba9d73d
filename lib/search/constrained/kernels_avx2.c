/* The kernel of the constrained walk in AVX2. */
#include "search/constrained/kernels.h"

#if SIMD_X86
#define PICK_MERIT pick_merit_avx2
#include "search/constrained/kernels_table.h"
#endif
