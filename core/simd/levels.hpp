// Which of the compiled instruction sets this processor runs.
//
// The compiler is asked, and not Highway's library: a host may bring another version of that, which
// would answer in its place, and numbers the sets differently.
#pragma once

#include "ddforce_plugin.h"

namespace ddforce {

/// What users see of DDF_SIMD_BASELINE. Every aarch64 processor has NEON, so it is the baseline.
#ifdef __aarch64__
constexpr const char* kBaselineName = "neon";
#else
constexpr const char* kBaselineName = "baseline";
#endif

/// A DDF_SIMD_* level.
inline int widest_simd() {
#ifdef __x86_64__
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma") ||
      !__builtin_cpu_supports("bmi") || !__builtin_cpu_supports("bmi2")) {
    return DDF_SIMD_BASELINE;
  }
  const bool has_avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512cd") &&
                          __builtin_cpu_supports("avx512vl") &&
                          __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
  return has_avx512 ? DDF_SIMD_AVX512 : DDF_SIMD_AVX2;
#else
  return DDF_SIMD_BASELINE;
#endif
}

}  // namespace ddforce
