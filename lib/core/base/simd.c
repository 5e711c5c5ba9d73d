#include "core/base/simd.h"

#include <string.h>

simd_level simd_active = SIMD_PORTABLE;
static bool is_automatic;

bool simd_supported(simd_level level)
{
#if SIMD_X86
    const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                      __builtin_cpu_supports("popcnt");
    if (level == SIMD_AVX2)
        return avx2;
    if (level == SIMD_AVX512)
        return avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
               __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
#endif
    return level == SIMD_PORTABLE;
}

static const char *simd_name(simd_level level)
{
    static const char *const names[SIMD_LEVELS] = {"portable", "avx2", "avx512"};
    return names[level];
}

bool simd_choose(const char *name, error *err)
{
    const bool automatic = name == NULL || *name == '\0';
    for (int32_t k = SIMD_LEVELS - 1; k >= 0; k--) {
        const simd_level level = (simd_level)k;
        if (automatic ? !simd_supported(level) : strcmp(name, simd_name(level)) != 0)
            continue;
        if (!simd_supported(level))
            return FAIL(err, "this CPU has no %s instructions", name);
        simd_active = level;
        is_automatic = automatic;
        return true;
    }
    return FAIL(err, "expected portable, avx2 or avx512, found \"%s\"", name);
}

simd_level simd_up_to(simd_level widest)
{
    return is_automatic && widest < simd_active ? widest : simd_active;
}
