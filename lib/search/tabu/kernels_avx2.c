/* The search kernels in AVX2. */
#include "search/tabu/kernels.h"

#if SIMD_X86
#include <immintrin.h>

#define VECTOR_BYTES 32
#define KERNEL_TABLE kernels_avx2

#define MAX_16 _mm256_max_epi16
#define MAX_32 _mm256_max_epi32
#define MAX_64(a, b) _mm256_blendv_epi8(b, a, _mm256_cmpgt_epi64(a, b))
#define MIN_16 _mm256_min_epi16
#define MIN_32 _mm256_min_epi32
#define MIN_64(a, b) _mm256_blendv_epi8(a, b, _mm256_cmpgt_epi64(a, b))
#define MAXIMUM(bits, a, b) MAX_##bits((__m256i)(a), (__m256i)(b))
#define MINIMUM(bits, a, b) MIN_##bits((__m256i)(a), (__m256i)(b))

#define WIDEN_8_16(address) _mm256_cvtepi8_epi16(_mm_loadu_si128(address))
#define WIDEN_8_32(address) _mm256_cvtepi8_epi32(_mm_loadl_epi64(address))
#define WIDEN_16_16(address) _mm256_loadu_si256(address)
#define WIDEN_16_32(address) _mm256_cvtepi16_epi32(_mm_loadu_si128(address))
#define WIDEN_16_64(address) _mm256_cvtepi16_epi64(_mm_loadl_epi64(address))
#define WIDEN_64_64(address) _mm256_loadu_si256(address)
#define WIDEN(from, to, address) WIDEN_##from##_##to((const void *)(address))

#define BITS_16(v) \
    _mm_movemask_epi8(_mm_packs_epi16(_mm256_castsi256_si128(v), _mm256_extracti128_si256(v, 1)))
#define BITS_32(v) _mm256_movemask_ps(_mm256_castsi256_ps(v))
#define BITS_64(v) _mm256_movemask_pd(_mm256_castsi256_pd(v))
#define LANE_BITS(bits, mask) ((uint64_t)BITS_##bits((__m256i)(mask)))
#define ANY_LANE(mask) (_mm256_movemask_epi8((__m256i)(mask)) != 0)

#include "search/tabu/kernels_table.h"
#endif
