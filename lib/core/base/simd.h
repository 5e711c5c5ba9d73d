/* Which vector instructions the kernels use. */
#ifndef BASE_SIMD_H
#define BASE_SIMD_H

#include "core/base/error.h"

#ifdef __x86_64__
#define SIMD_X86 1
#else
#define SIMD_X86 0
#endif

typedef enum { SIMD_PORTABLE, SIMD_AVX2, SIMD_AVX512, SIMD_LEVELS } simd_level;

/* Portable until simd_choose() is called, which must be before any thread starts. */
extern simd_level simd_active;

bool simd_supported(simd_level level);

/* Activates the named level, or the best that the CPU has when the name is NULL or empty. */
bool simd_choose(const char *name, error *err);

/* The level for a kernel that gains too little from any beyond `widest`. A level must be 1.3 times
 * as fast as the one below to be chosen. One that the user has named is taken as it is. */
simd_level simd_up_to(simd_level widest);

#endif
