/* The search kernels in AVX-512 (F, BW, DQ and VL). */
#include "search/tabu/kernels.h"

#if SIMD_X86
#include <immintrin.h>

#define VECTOR_BYTES 64
#define KERNEL_TABLE kernels_avx512

#define MAXIMUM(bits, a, b) _mm512_max_epi##bits((__m512i)(a), (__m512i)(b))
#define MINIMUM(bits, a, b) _mm512_min_epi##bits((__m512i)(a), (__m512i)(b))

#define WIDEN_8_16(address) _mm512_cvtepi8_epi16(_mm256_loadu_si256(address))
#define WIDEN_8_32(address) _mm512_cvtepi8_epi32(_mm_loadu_si128(address))
#define WIDEN_16_16(address) _mm512_loadu_si512(address)
#define WIDEN_16_32(address) _mm512_cvtepi16_epi32(_mm256_loadu_si256(address))
#define WIDEN_16_64(address) _mm512_cvtepi16_epi64(_mm_loadu_si128(address))
#define WIDEN_64_64(address) _mm512_loadu_si512(address)
#define WIDEN(from, to, address) WIDEN_##from##_##to((const void *)(address))

#define LANE_BITS(bits, mask) ((uint64_t)_mm512_movepi##bits##_mask((__m512i)(mask)))
#define ANY_LANE(mask) (_mm512_movepi8_mask((__m512i)(mask)) != 0)

typedef __mmask32 __attribute__((may_alias)) mask_16;
typedef __mmask16 __attribute__((may_alias)) mask_32;
typedef __mmask8 __attribute__((may_alias)) mask_64;
#define EQUAL_BITS(bits, a, b) _mm512_cmpeq_epi##bits##_mask((__m512i)(a), (__m512i)(b))
#define NEGATE_WHERE(bits, array, v, a)                                                      \
    _mm512_mask_sub_epi##bits((__m512i)(a), ((const mask_##bits *)(array))[v], (__m512i){0}, \
                              (__m512i)(a))
#define REPLACE_WHERE(bits, array, v, a, replacement)                          \
    _mm512_mask_mov_epi##bits((__m512i)(a), ((const mask_##bits *)(array))[v], \
                              (__m512i)(replacement))

#include "search/tabu/kernels_table.h"
#endif
