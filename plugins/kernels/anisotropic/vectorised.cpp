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

template <template <class> class Output>
void long_range(const Material& material, const Passband& passband, const ddf_modes& modes) {
  if (modes.real_bytes == sizeof(float))
    return filter_modes<float, Output<float>>(material, passband, modes);
  filter_modes<double, Output<double>>(material, passband, modes);
}

template <class Real, template <class> class Output>
Routines routines_in() {
  return {point_field<Real, Output<Real>>,
          segment_field<Real, Output<Real>>,
          pack_points<Real>,
          sum_points<Real, Output<Real>>,
          sum_pairs<Real>,
          integrate_hinges<Real>,
          long_range<Output>,
          sizeof(PackedPoint<Real>)};
}

}  // namespace

Routines routines(bool single_precision, bool is_gradient) {
  if (is_gradient)
    return single_precision ? routines_in<float, ToGradient>() : routines_in<double, ToGradient>();
  return single_precision ? routines_in<float, ToStress>() : routines_in<double, ToStress>();
}

}  // namespace ddforce::anisotropic::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ddforce::anisotropic {

Routines pick_routines(int simd, bool single_precision, bool is_gradient) {
  return DDF_PICK_SIMD(simd, routines)(single_precision, is_gradient);
}

}  // namespace ddforce::anisotropic
#endif
