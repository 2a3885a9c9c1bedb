// From the 36 components of the potential's kernel (material.hpp) to the potential of a source.
#if defined(DDFORCE_ANISOTROPIC_POTENTIAL_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DDFORCE_ANISOTROPIC_POTENTIAL_INL
#undef DDFORCE_ANISOTROPIC_POTENTIAL_INL
#else
#define DDFORCE_ANISOTROPIC_POTENTIAL_INL
#endif

#include "plugins/kernels/anisotropic/mura-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::anisotropic::HWY_NAMESPACE {

/// The first eight components of alpha less zz times the identity.
template <class P>
HWY_INLINE std::array<P, 8> without_zz(const Matrix3<P>& alpha) {
  return {alpha[0][0] - alpha[2][2], alpha[0][1], alpha[0][2], alpha[1][0],
          alpha[1][1] - alpha[2][2], alpha[1][2], alpha[2][0], alpha[2][1]};
}

/// As ToStress and ToGradient.
template <class Real>
struct ToPotential {
  using P = Pack<Real>;
  static constexpr Index kComponents = 9;
  static constexpr bool kIsEven = true;

  explicit ToPotential(const Material& /*material*/) {}

  HWY_INLINE std::array<P, 9> of_source(const P* kernel, const Matrix3<P>& alpha) const {
    const std::array<P, 8> source = without_zz(alpha);
    std::array<P, 9> potential;
    for (Index p = 0; p < 8; ++p) potential[p] = kernel[p] * source[p];
#pragma GCC unroll 28
    for (Index c = 8; c < kPotentialKernel.components; ++c) {
      const auto [p, q] = entry_of(c);
      potential[p] = hn::MulAdd(kernel[c], source[q], potential[p]);
      potential[q] = hn::MulAdd(kernel[c], source[p], potential[q]);
    }
    potential[8] = hn::Neg(potential[0] + potential[4]);
    return potential;
  }
};

}  // namespace ddforce::anisotropic::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
