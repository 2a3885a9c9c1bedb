// Picks among the copies of a function that Highway compiled, one for each instruction set.
//
// Highway's own dispatch is global to the process. This one follows a context's option "simd", so
// that contexts stay independent and every level can be tested.
#pragma once

#include <hwy/highway.h>

#include "ddforce_plugin.h"

#ifdef __aarch64__
static_assert(HWY_STATIC_TARGET != HWY_SCALAR && HWY_STATIC_TARGET != HWY_EMU128,
              "the baseline of aarch64 must be NEON");
#endif

namespace ddforce {

template <class Function>
Function* pick_simd(int level, Function* baseline, std::type_identity_t<Function>* avx2,
                    std::type_identity_t<Function>* avx512) {
  if (level >= DDF_SIMD_AVX512 && avx512 != nullptr) return avx512;
  if (level >= DDF_SIMD_AVX2 && avx2 != nullptr) return avx2;
  return baseline;
}

}  // namespace ddforce

/// The copy of `function` for a DDF_SIMD_* level. Use it in the HWY_ONCE part of the file.
#define DDF_PICK_SIMD(level, function)                                                   \
  ::ddforce::pick_simd(level, &HWY_STATIC_DISPATCH(function), HWY_CHOOSE_AVX2(function), \
                       HWY_CHOOSE_AVX3(function))
