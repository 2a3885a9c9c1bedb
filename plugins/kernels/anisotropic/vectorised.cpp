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
void long_range(const Material& material, const Split& split, const ddf_modes& modes) {
  if (modes.real_bytes == sizeof(float))
    return filter_modes<float, Output<float>>(material, split, modes);
  filter_modes<double, Output<double>>(material, split, modes);
}

template <class Real, template <class> class Output>
Routines routines_in() {
  Routines routines{point_field<Real, Output<Real>>,
                    segment_field<Real, Output<Real>>,
                    pack_points<Real, Output<Real>>,
                    sum_points<Real, Output<Real>>,
                    nullptr,
                    nullptr,
                    long_range<Output>,
                    sizeof(PackedPoint<Real>)};
  if constexpr (!std::is_same_v<Output<Real>, ToGradient<Real>>) {
    routines.sum_pairs = sum_pairs<Real, Output<Real>>;
    routines.integrate_hinges = integrate_hinges<Real, Output<Real>>;
  }
  return routines;
}

template <class Real>
Routines routines_for(FieldKind kind) {
  if (kind == FieldKind::kGradient) return routines_in<Real, ToGradient>();
  return kind == FieldKind::kStress ? routines_in<Real, ToStress>()
                                    : routines_in<Real, ToPotential>();
}

}  // namespace

Routines routines(bool single_precision, FieldKind kind) {
  return single_precision ? routines_for<float>(kind) : routines_for<double>(kind);
}

}  // namespace ddforce::anisotropic::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ddforce::anisotropic {

Routines pick_routines(int simd, bool single_precision, FieldKind kind) {
  return DDF_PICK_SIMD(simd, routines)(single_precision, kind);
}

}  // namespace ddforce::anisotropic
#endif
