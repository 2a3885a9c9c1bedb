// The long-range field of Fourier modes. G becomes (k.C.k)^-1, so the distortion is
//   beta_vg = i passband(k) [(k.C.k)^-1]_vp (C : A_g)_pq k_q.
// The potential is the derivative in the source of half of beta* : C : beta, with one passband.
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

/// The transpose of mode_distortion: the derivative of stress : distortion in the Nye tensor.
template <class Real, class P = Pack<Real>>
HWY_INLINE std::array<P, 9> mode_potential(const PackMatrix<Real>& stiffness, const Voigt<P>& green,
                                           const Vector<P>& k, const Voigt<P>& stress) {
  std::array<P, 9> potential;
  potential.fill(splat<Real>(0));
#pragma GCC unroll 3
  for (Index g = 0; g < 3; ++g) {
    const Vector<P> traction{stress[voigt(0, g)], stress[voigt(1, g)], stress[voigt(2, g)]};
    const Voigt<P> response = stiffness * strain_of(outer(contract(green, traction), k));
#pragma GCC unroll 3
    for (Index w = 0; w < 3; ++w) {
      potential[3 * w + (g + 2) % 3] += response[voigt(w, (g + 1) % 3)];
      potential[3 * w + (g + 1) % 3] -= response[voigt(w, (g + 2) % 3)];
    }
  }
  return potential;
}

template <class Real, class Output>
void filter_modes(const Material& material, const Split& split, const ddf_modes& modes) {
  using P = Pack<Real>;
  constexpr bool kIsEven = Output::kIsEven;
  const Passband& passband = split.passband;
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
    const P factor = load(passed.data()) * inverse_size;
    const auto green = scaled_inverse(
        kIsEven ? splat<Real>(1) : factor,
        christoffel * Voigt<P>{n.x * n.x, n.y * n.y, n.z * n.z, n.y * n.z, n.x * n.z, n.x * n.y});
    const auto write = [&](const auto& values) HWY_ATTR {
      for (const P value : values) store(value, std::exchange(field, field + stride));
    };
    if constexpr (kIsEven) {
      // Its degree is higher by one, which in these units leaves a factor of the cutoff.
      const auto scaled = (factor * inverse_size * splat(static_cast<Real>(split.cutoff))) * n;
      for (const Real* part : {nye, nye + 9 * stride}) {
        write(mode_potential(
            stiffness, green, scaled,
            stiffness * strain_of(mode_distortion(stiffness, green, n, part, stride))));
      }
    } else {
      write(
          output(mode_distortion(stiffness, green, splat<Real>(-1) * n, nye + 9 * stride, stride)));
      write(output(mode_distortion(stiffness, green, n, nye, stride)));
    }
  }
}

}  // namespace ddforce::anisotropic::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
