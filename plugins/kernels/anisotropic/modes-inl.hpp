// The long-range field of Fourier modes. G becomes (k.C.k)^-1, so the distortion is
//   beta_vg = i passband(k) [(k.C.k)^-1]_vp (C : A_g)_pq k_q.
#if defined(DDFORCE_ANISOTROPIC_MODES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DDFORCE_ANISOTROPIC_MODES_INL
#undef DDFORCE_ANISOTROPIC_MODES_INL
#else
#define DDFORCE_ANISOTROPIC_MODES_INL
#endif

#include "plugins/kernels/anisotropic/mura-inl.hpp"
#include "plugins/kernels/anisotropic/split.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::anisotropic::HWY_NAMESPACE {

template <class P>
HWY_INLINE Vector<P> contract(const Voigt<P>& m, const Vector<P>& v) {
  return {m[0] * v.x + m[5] * v.y + m[4] * v.z, m[5] * v.x + m[1] * v.y + m[3] * v.z,
          m[4] * v.x + m[3] * v.y + m[2] * v.z};
}

/// factor m^-1, for a positive definite m.
template <class P>
HWY_INLINE Voigt<P> scaled_inverse(P factor, const Voigt<P>& m) {
  Voigt<P> inverse{m[1] * m[2] - m[3] * m[3], m[0] * m[2] - m[4] * m[4], m[0] * m[1] - m[5] * m[5],
                   m[4] * m[5] - m[0] * m[3], m[3] * m[5] - m[1] * m[4], m[3] * m[4] - m[2] * m[5]};
  const P scale = factor / (m[0] * inverse[0] + m[5] * inverse[5] + m[4] * inverse[4]);
  for (P& value : inverse) value = scale * value;
  return inverse;
}

/// For the real or the imaginary parts, and without the factor i.
template <class Real>
HWY_INLINE Matrix3<Pack<Real>> mode_distortion(const PackMatrix<Real>& stiffness,
                                               const Voigt<Pack<Real>>& green,
                                               const Vector<Pack<Real>>& k, const Real* nye,
                                               Index stride) {
  Matrix3<Pack<Real>> tensor;
  for (Index wr = 0; wr < 9; ++wr) tensor[wr / 3][wr % 3] = load(nye + wr * stride);
  const auto strains = source_strains(tensor, splat<Real>(0));
#pragma GCC unroll 3
  for (Index g = 0; g < 3; ++g) {
    const auto column = contract(green, contract(stiffness * strains[g], k));
    tensor[0][g] = column.x;
    tensor[1][g] = column.y;
    tensor[2][g] = column.z;
  }
  return tensor;
}

template <class Real, class Output>
void filter_modes(const Material& material, const Passband& passband, const ddf_modes& modes) {
  using P = Pack<Real>;
  const PackMatrix<Real> stiffness(material.stiffness);
  const PackMatrix<Real> christoffel(material.christoffel);
  const Output output(material);
  const Index stride = modes.stride;
  for (Index i = 0; i < modes.count; i += kLanes<Real>) {
    const auto* nye = static_cast<const Real*>(modes.nye) + i;
    auto* field = static_cast<Real*>(modes.stress) + i;
    const auto k = load_vector(static_cast<const Real*>(modes.wavevector) + i, stride);
    const P size = hn::Sqrt(dot(k, k));
    if (hn::AllFalse(Tag<Real>{}, size < splat(static_cast<Real>(passband.bandwidth())))) {
      for (Index s = 0; s < 2 * Output::kComponents; ++s) store(splat<Real>(0), field + s * stride);
      continue;
    }
    std::array<Real, kLanes<Real>> passed;
    store(size, passed.data());
    for (Real& value : passed) value = static_cast<Real>(passband(value));

    // Any direction will do for k = 0, whose factor is zero.
    const auto is_wave = size > splat<Real>(0);
    const P inverse_size = hn::IfThenElseZero(is_wave, splat<Real>(1) / size);
    Vector<P> n = inverse_size * k;
    n.x = hn::IfThenElse(is_wave, n.x, splat<Real>(1));
    const auto green = scaled_inverse(
        load(passed.data()) * inverse_size,
        christoffel * Voigt<P>{n.x * n.x, n.y * n.y, n.z * n.z, n.y * n.z, n.x * n.z, n.x * n.y});
    for (const P value :
         output(mode_distortion(stiffness, green, splat<Real>(-1) * n, nye + 9 * stride, stride)))
      store(value, std::exchange(field, field + stride));
    for (const P value : output(mode_distortion(stiffness, green, n, nye, stride)))
      store(value, std::exchange(field, field + stride));
  }
}

}  // namespace ddforce::anisotropic::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
