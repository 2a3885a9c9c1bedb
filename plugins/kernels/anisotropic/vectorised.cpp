#include "plugins/kernels/anisotropic/vectorised.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "plugins/kernels/anisotropic/vectorised.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/dispatch.hpp"
#include "plugins/kernels/anisotropic/hinges-inl.hpp"
#include "plugins/kernels/anisotropic/items-inl.hpp"
#include "plugins/kernels/anisotropic/modes-inl.hpp"
#include "plugins/kernels/anisotropic/pair_sums-inl.hpp"
#include "plugins/kernels/anisotropic/points-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::anisotropic::HWY_NAMESPACE {
namespace {

void long_range(const Material& material, const Passband& passband, const ddf_modes& modes) {
  (modes.real_bytes == sizeof(float) ? filter_modes<float> : filter_modes<double>)(material,
                                                                                   passband, modes);
}

template <class Real>
Routines routines_in() {
  return {point_stress<Real>, segment_stress<Real>,   pack_points<Real>, sum_points<Real>,
          sum_pairs<Real>,    integrate_hinges<Real>, long_range,        sizeof(PackedPoint<Real>)};
}

}  // namespace

Routines routines(bool single_precision) {
  return single_precision ? routines_in<float>() : routines_in<double>();
}

}  // namespace ddforce::anisotropic::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ddforce::anisotropic {

Routines pick_routines(int simd, bool single_precision) {
  return DDF_PICK_SIMD(simd, routines)(single_precision);
}

}  // namespace ddforce::anisotropic
#endif
